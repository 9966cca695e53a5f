// The fields that describe a job, for running a spider now or on a schedule.

import { openForm } from './dialog.js';
import { element, field, textInput } from './dom.js';
import { pairs } from './format.js';
import { send } from './server.js';

export function jobFields(spider, { args = {}, settings = {}, priority } = {}) {
  const others = Object.fromEntries(Object.entries(args).filter(([name]) => !spider.arguments.some(each => each.name === name)));
  return [
    spider.arguments.map(each => field(each.name, !each.isRequired && 'optional',
      textInput({ id: `argument:${spider.name}:${each.name}`, name: `argument:${each.name}`, required: each.isRequired, placeholder: each.default, value: Object.hasOwn(args, each.name) ? args[each.name] : null }))),
    element('div.more',
      lines('More arguments', 'arguments', 'name=value', others), lines('Settings', 'settings', 'DownloadDelay=0.5', settings),
      field('Priority', null, element('input', { name: 'priority', type: 'number', step: 'any', placeholder: 0, value: priority || null }))),
  ];
}

const lines = (title, name, placeholder, values) =>
  field(title, 'one on each line', element('textarea', { name, placeholder, rows: 2, spellcheck: 'false' }, pairs(values).join('\n')));

export function readJob(form, project, spider) {
  const [more, settings] = ['arguments', 'settings'].map(name => form.get(name).split(/\r?\n/).filter(line => line.trim()).map(line => /^\s*([^=]+?)\s*=(.*)/.exec(line)?.slice(1)));
  if ([...more, ...settings].includes(undefined)) throw new Error('Write each argument and setting as name=value.');
  const named = spider.arguments.map(({ name }) => [name, form.get(`argument:${name}`)]).filter(([, value]) => value !== '');
  return {
    project, spider: spider.name, priority: +form.get('priority'),
    arguments: Object.fromEntries([...named, ...more]), settings: Object.fromEntries(settings),
  };
}

export async function run(form, project, spider) {
  const { key } = await send('jobs', {}, readJob(form, project, spider));
  location.assign(`#/job/${key}`);
}

const withoutHidden = (values = {}) => Object.fromEntries(Object.entries(values).filter(([, value]) => value !== '(hidden)'));

/** An earlier job may fill in the form, except for its credentials, which the server does not show. */
export const openRunForm = (project, spider, earlier = {}) => openForm(`Run ${spider.name}`, 'Run',
  jobFields(spider, { args: withoutHidden(earlier.arguments), settings: withoutHidden(earlier.settings) }), form => run(form, project, spider));
