// From a URL to a JSON spider: the server infers a draft, and the user chooses and names its fields.

import { card, element, field, redraw, textInput, working } from './dom.js';
import { spiderUrl } from './format.js';
import { itemTable } from './items.js';
import { call, loginNeeded, send } from './server.js';

let state;

export const interval = 30_000;

export const enter = () => { state = {}; };

export const load = () => call('access');

export const render = ({ hasLogin }) => [
  element('div.heading', element('h1', 'New spider')),
  !hasLogin ? loginNeeded('A new spider') : [
    element('section.card', urlForm(), status('read')),
    state.result && [card('Fields', fields()), card('Preview', preview()), element('section.card', saveForm(), status('save'))],
  ],
];

const status = step => element('div', state.step === step && (state.activity ? working(state.activity) : state.error && element('pre.problem', { role: 'alert' }, state.error)));

/** A form's handler, which shows that it is at work and then what went wrong. */
const submitting = (step, activity, work) => async event => {
  event.preventDefault();
  const mine = state, form = new FormData(event.target);
  if (mine.activity) return;
  Object.assign(mine, { step, activity, error: null });
  const done = work(form, mine).catch(error => { mine.error = error.message; });
  redraw();
  await done;
  mine.activity = null;
  redraw();
};

const urlForm = () => element('form', { onsubmit: submitting('read', 'Reading the page, the next one and a few detail pages…', read) },
  element('div.inline', field('The URL of a listing, or of one record', null, textInput({ name: 'url', required: true, inputmode: 'url', placeholder: 'https://books.toscrape.com/' })),
    element('button', { class: !state.result && 'primary', disabled: !!state.activity }, 'Read the page')),
  element('details', element('summary', 'If it finds the wrong data'),
    element('div.fields', element('div.halves',
      field('Example values', 'one on each line, as the page shows them', element('textarea', { name: 'examples', rows: 2, placeholder: 'price=51.77', spellcheck: 'false' })),
      field('Query for the lines', 'where the page has several lists', textInput({ name: 'lines', placeholder: 'article.product' }))),
    element('label.check', element('input', { type: 'checkbox', name: 'renders' }), 'Use a browser'))));

async function read(form, mine) {
  mine.result = null;
  const result = await send('spiders/draft', {}, {
    url: form.get('url'), examples: form.get('examples').split(/\r?\n/).filter(line => line.trim()), lines: form.get('lines'), renders: form.has('renders'),
  });
  Object.assign(mine, { result, choices: result.fields.map(({ name }) => ({ name, isKept: true })) });
}

const fields = () => [
  element('p', state.result.summary), state.result.remarks.map(remark => element('pre.note', remark)),
  element('div.choices', state.result.fields.map(({ name, query, isRequired }, index) => {
    const choice = state.choices[index], change = values => { Object.assign(choice, values); redraw(); };
    return element('div', { class: !choice.isKept && 'dropped' },
      element('input', { type: 'checkbox', checked: choice.isKept, 'aria-label': `Keep ${name}`, onchange: event => change({ isKept: event.target.checked }) }),
      textInput({ value: name, disabled: !choice.isKept, 'aria-label': `The name of ${name}`, oninput: event => change({ name: event.target.value.trim() }) }),
      element('small', { title: query }, isRequired && 'required · ', query));
  })),
];

function preview() {
  const kept = values => values.filter((_, index) => state.choices[index].isKept);
  return itemTable(kept(state.choices).map(choice => choice.name), state.result.rows.map(kept));
}

const saveForm = () => element('form', { onsubmit: submitting('save', 'Saving…', save) },
  element('div.inline', field('The spider’s name', 'saved as NAME.json in the spiders folder', textInput({ name: 'name', required: true, placeholder: 'books' })),
    element('button.primary', { disabled: !!state.activity }, 'Save the spider')));

async function save(form, mine) {
  const names = mine.result.fields.flatMap(({ name }, index) => mine.choices[index].isKept ? [[name, mine.choices[index].name]] : []);
  const { name } = await send('spiders/save', {}, { name: form.get('name').trim(), draft: mine.result.draft, fields: Object.fromEntries(names) });
  if (mine === state) location.assign(spiderUrl('default', name));
}
