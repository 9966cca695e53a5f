import { card, element, empty } from './dom.js';
import { post, say } from './server.js';

export const source = () => 'spiders';

export const render = ({ projects }) => [
  element('div.heading', element('h1', 'Spiders')),
  projects.map(project => {
    const own = project.spiders.filter(spider => spider.kind !== 'ready_made');
    return card(project.version ? `${project.name} · ${project.version}` : 'The spiders folder',
      element('div', project.problems.map(problem => element('pre.problem', problem))),
      own.length === 0 ? empty('No spiders yet. Drop a file in the folder, and it shows up here.') : own.map(spider => entry(project, spider)));
  }),
  card('Ready-made', projects[0].spiders.filter(spider => spider.kind === 'ready_made').map(spider => entry(projects[0], spider))),
];

function entry(project, spider) {
  const id = `spider:${project.name}/${spider.name}`, name = element('b', spider.name);
  if (spider.error) return element('div.spider', { id }, element('p', name, element('span.badge.failed', 'does not load')), element('pre.problem', spider.error));
  return element('details.spider', { id },
    element('summary', name, spider.kind === 'group' ? element('span.badge', 'group') : element('small', spider.arguments.map(each => each.name).join(', '))),
    element('form', { onsubmit: event => run(event, project, spider) },
      spider.arguments.map(each => element('label', { id: `${id}:${each.name}` }, element('span', each.name, !each.isRequired && element('small', ' optional')),
        element('input', { name: `argument:${each.name}`, required: each.isRequired, placeholder: each.default, autocapitalize: 'off', spellcheck: 'false' }))),
      element('div.more',
        lines('More arguments', 'arguments', 'name=value'), lines('Settings', 'settings', 'DownloadDelay=0.5'),
        element('label', 'Priority', element('input', { name: 'priority', type: 'number', step: 'any', placeholder: 0 }))),
      element('button.primary', `Run ${spider.name}`)));
}

const lines = (title, name, placeholder) =>
  element('label', element('span', title, element('small', ' one on each line')), element('textarea', { name, placeholder, rows: 2, spellcheck: 'false' }));

async function run(event, project, spider) {
  event.preventDefault();
  const form = new FormData(event.target);
  const [more, settings] = ['arguments', 'settings'].map(name => form.get(name).split(/\r?\n/).filter(line => line.trim()).map(line => /^\s*([^=]+?)\s*=(.*)/.exec(line)?.slice(1)));
  if ([...more, ...settings].includes(undefined)) return say('Write each argument and setting as name=value.', true);
  const named = spider.arguments.map(({ name }) => [name, form.get(`argument:${name}`)]).filter(([, value]) => value !== '');
  const job = await post('jobs', {
    project: project.name, spider: spider.name, priority: +form.get('priority'),
    arguments: Object.fromEntries([...named, ...more]), settings: Object.fromEntries(settings),
  });
  if (job) location.assign(`#/job/${job.number}`);
}
