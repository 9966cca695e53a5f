// Pages are built from nodes and never from markup, so whatever was scraped stays text.

const svgNames = new Set(['svg', 'polyline', 'line', 'rect', 'title']);
const handlers = ['onclick', 'onsubmit', 'oninput', 'onchange'];

export function element(tag, attributes, ...children) {
  const [name, ...classes] = tag.split('.');
  const node = svgNames.has(name) ? document.createElementNS('http://www.w3.org/2000/svg', name) : document.createElement(name);
  if (attributes?.constructor !== Object) [attributes, children] = [{}, [attributes, ...children]];
  if (classes.length) node.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (handlers.includes(key)) node[key] = value;
    else if (value !== false && value != null) node.setAttribute(key, value === true ? '' : value);
  }
  node.append(...children.flat(Infinity).filter(child => child !== false && child != null && child !== ''));
  return node;
}

// Changes only what differs, so that focus, selection, scrolling and what was typed outlast a refresh.
export function patch(old, fresh) {
  [...fresh.childNodes].forEach((wanted, index) => {
    const present = old.childNodes[index];
    if (!present) return old.append(wanted);
    if (present.nodeName !== wanted.nodeName || present.id !== wanted.id) return present.replaceWith(wanted);
    if (wanted.nodeType === Node.TEXT_NODE) return present.data === wanted.data || (present.data = wanted.data);
    for (const { name } of [...present.attributes]) if (name !== 'open' && !wanted.hasAttribute(name)) present.removeAttribute(name);
    for (const { name, value } of wanted.attributes) if (present.getAttribute(name) !== value) present.setAttribute(name, value);
    for (const name of handlers) present[name] = wanted[name];
    const count = wanted.childNodes.length;
    patch(present, wanted);
    while (present.childNodes.length > count) present.lastChild.remove();
  });
}

/** Draws the page again from the data that it has, after a change to a view's own state. */
export const redraw = () => dispatchEvent(new Event('redraw'));

export const card = (title, ...content) => element('section.card', element('h2', title), content);

export const empty = text => element('p.quiet', text);

export const button = (label, onclick, attributes) => element('button', { type: 'button', onclick, ...attributes }, label);

/** A form control with its label. */
export const field = (title, hint, control) => element('label.field', element('span', title, hint && element('small', ` ${hint}`)), control);

export const textInput = attributes => element('input', { autocapitalize: 'off', autocomplete: 'off', spellcheck: 'false', ...attributes });

export const working = text => element('p.working', { role: 'status' }, text);

/** Two lines in one table cell. */
export const twoLines = (first, second) => element('span.job', first, element('small', second));

/** A column is a title, or a title and a class. On a narrow screen each cell of a stacked table shows its title. */
export function table(kind, columns, rows) {
  const parts = columns.map(column => [column].flat());
  return element('div.scroll', { tabindex: kind === 'stacked' ? null : 0 }, element(`table.${kind}`,
    element('thead', element('tr', parts.map(([title, style]) => element('th', { scope: 'col', class: style }, title)))),
    element('tbody', rows.map(cells => element('tr', cells.map((cell, index) =>
      element('td', { class: parts[index][1], 'data-title': parts[index][0] }, cell)))))));
}
