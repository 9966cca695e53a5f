// A job's items: one page at a time, with search, and a view of one whole item.

import { openDialog } from './dialog.js';
import { button, element, empty, redraw } from './dom.js';
import { count } from './format.js';
import { call, root, say } from './server.js';

const pageSize = 25, maxColumns = 60;
const firstPage = { side: 'after', id: 0 }, lastPage = { side: 'before', id: Number.MAX_SAFE_INTEGER };
let state;

export function enter(key) {
  state = { path: `jobs/${encodeURIComponent(key)}`, step: 0, find: '', rows: [], turn: 0 };
}

/** Reads the page again when the job has new items. A running job opens at its last page, and so shows them as they come. */
export async function update({ job, steps }) {
  const lastId = steps[state.step]?.lastItemId ?? 0;
  if (lastId === 0 || lastId === state.lastId) return;
  state.lastId = lastId;
  if (!state.find) await go(state.position ?? (job.state === 'running' ? lastPage : firstPage));
}

async function go(position) {
  const mine = state, turn = ++mine.turn, isBackward = position.side === 'before', rows = [], hadEarlier = mine.hasEarlier;
  const isStale = () => mine !== state || turn !== mine.turn;
  let next = position.id;
  mine.position = position;

  // A long search shows its matches as it finds them.
  function showProgress() {
    Object.assign(mine, { scannedTo: Math.min(next, mine.lastId), hasEarlier: false, hasLater: false });
    if (rows.length > 0 || position === firstPage) mine.rows = isBackward ? rows.toReversed() : [...rows];
    redraw();
  }

  try {
    // One call scans only part of a large job, so a search may take several.
    while (next !== null && rows.length < pageSize) {
      const page = await call(`${mine.path}/items`, { step: mine.step, find: mine.find, [position.side]: next, count: pageSize - rows.length });
      if (isStale()) return;
      rows.push(...page.rows);
      next = page.next;
      if (next !== null && rows.length < pageSize) showProgress();
    }
  } catch (error) {
    Object.assign(mine, { scannedTo: null, lastId: null });
    return say(error.message, true);
  }
  mine.scannedTo = null;
  const isAtEdge = position === firstPage || position === lastPage, isFull = next !== null;
  if (isBackward && !isAtEdge && !isFull) return go(firstPage);
  if (rows.length === 0 && !isAtEdge) Object.assign(mine, { hasEarlier: hadEarlier, hasLater: false });
  else if (isBackward) Object.assign(mine, { rows: rows.reverse(), hasEarlier: isFull, hasLater: !isAtEdge });
  else Object.assign(mine, { rows, hasEarlier: !isAtEdge, hasLater: isFull });
  redraw();
}

export function render({ job, steps, formats }) {
  if (!steps.some(step => step.lastItemId > 0)) return empty(job.state === 'finished' ? 'The job has no items.' : 'No items yet.');
  const { rows, find, hasEarlier, hasLater, scannedTo } = state;
  const move = (label, isPossible, position) => button(label, () => go(position()), { disabled: !isPossible });
  return [
    element('div.toolbar',
      element('input', { type: 'search', placeholder: 'Search the items', 'aria-label': 'Search the items', value: find, oninput: search }),
      element('div', steps.length > 1 && element('select', { 'aria-label': 'Step of the group', onchange: chooseStep },
        steps.map((step, index) => element('option', { value: index, selected: index === state.step }, step.spider)))),
      element('span.quiet.position', { role: 'status' }, scannedTo ? `Searching, at item ${count(scannedTo)}…` : describe(rows)),
      element('div.actions.small',
        move('First', hasEarlier, () => firstPage), move('Previous', hasEarlier, () => ({ side: 'before', id: rows[0].id })),
        move('Next', hasLater, () => ({ side: 'after', id: rows.at(-1).id })), move('Last', hasLater, () => lastPage))),
    rows.length === 0 ? empty(scannedTo ? 'No match so far.' : find ? 'No item has that text in a value.' : 'No items.') : pageTable(rows),
    element('p.downloads', 'Download all as', formats.map(format => element('a.button', { href: `${root}dashboard/api/${state.path}/download/${format}`, download: true }, format))),
  ];
}

function describe(rows) {
  if (rows.length === 0) return '';
  const range = `${count(rows[0].id)} to ${count(rows.at(-1).id)}`;
  if (!state.find) return `Items ${range}`;
  return state.hasEarlier || state.hasLater ? `Matches among items ${range}` : `${rows.length} ${rows.length === 1 ? 'match' : 'matches'}`;
}

function search(event) {
  const mine = state;
  mine.find = event.target.value;
  clearTimeout(mine.typing);
  mine.typing = setTimeout(() => mine === state && go(firstPage), 200);
}

function chooseStep(event) {
  state.step = +event.target.value;
  go(firstPage);
}

function pageTable(rows) {
  const fields = [...new Set(rows.flatMap(row => row.fields.map(([name]) => name)))].slice(0, maxColumns);
  const values = rows.map(row => new Map(row.fields)).map(byName => fields.map(name => byName.get(name) ?? ''));

  // A click that ends a selection is for copying, and opens nothing.
  const open = id => () => getSelection().isCollapsed && showItem(id);
  return itemTable(fields, values, rows.map(({ id }) => ({ onclick: open(id), head: element('button.link', { 'aria-label': `Show item ${id}` }, count(id)) })));
}

/** One line for each item. Short values get the room that they need, and long ones share the rest. */
export function itemTable(fields, values, rowHeads) {
  const columns = fields.map((_, index) => withoutSharedOrigin(values.map(row => row[index])));
  const styles = columns.map(column => {
    const texts = column.filter(text => text), longest = Math.max(0, ...texts.map(text => text.length));
    return longest > 60 ? 'long' : longest > 22 ? 'medium' : texts.length > 0 && texts.every(text => /^-?\d+(\.\d+)?$/.test(text)) ? 'number' : null;
  });
  return element('div.scroll', { tabindex: 0 }, element('table.items',
    element('thead', element('tr', rowHeads && element('th.id', { scope: 'col' }, '#'), fields.map((name, index) => element('th', { scope: 'col', class: styles[index], title: name }, name)))),
    element('tbody', values.map((row, line) => element('tr', { onclick: rowHeads?.[line].onclick, class: rowHeads && 'opens' },
      rowHeads && element('th.id', { scope: 'row' }, rowHeads[line].head),
      row.map((text, index) => element('td', { class: styles[index], title: text.length > 22 && text }, columns[index][line])))))));
}

// In a narrow column, the URLs of one site would otherwise all look the same.
function withoutSharedOrigin(column) {
  const texts = column.filter(text => text), origin = texts.length > 1 && /^https?:\/\/[^/]+\//.exec(texts[0])?.[0];
  return origin && texts.every(text => text.startsWith(origin)) ? column.map(text => text && `…/${text.slice(origin.length)}`) : column;
}

async function showItem(id) {
  try {
    const { fields } = await call(`${state.path}/items/${id}`, { step: state.step });
    openDialog(`Item ${count(id)}`, element('dl.item', { tabindex: 0 }, fields.map(({ name, value, isText }) => [element('dt', name), element('dd', isText ? value : element('code', value))])));
  } catch (error) {
    say(error.message, true);
  }
}
