import { openForm } from './dialog.js';
import { button, element, field, textInput } from './dom.js';
import { capitalized, nameOf, shortTime } from './format.js';
import { jobFields, readJob } from './job-form.js';
import { call, say, send } from './server.js';

const presets = { Hourly: '0 * * * *', Daily: '0 3 * * *', Weekdays: '0 3 * * MON-FRI', Weekly: '0 3 * * MON', Monthly: '0 3 1 * *' };

/** Edits a schedule. One with no name is new, and may still name its project and spider. */
export async function openScheduleForm(schedule = {}) {
  const choices = await spiderChoices(schedule).catch(error => say(error.message, true));
  if (!choices) return;
  const isNew = !schedule.name;
  const select = element('select', { name: 'spider', onchange: () => showJobFields({}) }, choices.map((choice, index) =>
    element('option', { value: index, selected: isOf(choice, schedule) }, nameOf({ project: choice.project, spider: choice.spider.name }))));
  const job = element('div.fields'), preview = element('p.preview', { role: 'status' });
  const cron = textInput({ name: 'cron', required: true, value: schedule.cron ?? presets.Daily, oninput: showPreview });
  const zone = textInput({ name: 'zone', list: 'zones', value: schedule.timezone ?? Intl.DateTimeFormat().resolvedOptions().timeZone, placeholder: 'The server’s', oninput: showPreview });
  const showJobFields = values => job.replaceChildren(...jobFields(choices[select.value].spider, values).flat());

  let latest = 0;
  async function showPreview() {
    const turn = ++latest;
    const { next, problem } = await call('schedules/preview', { cron: cron.value, zone: zone.value }).catch(error => ({ problem: error.message }));
    if (turn !== latest) return;
    preview.classList.toggle('failed', !next?.length);
    preview.textContent = problem ? capitalized(problem) : next.length ? `Next runs, in your time: ${next.map(shortTime).join(' · ')}` : 'That day never comes.';
  }

  function save(form) {
    const { project, spider } = choices[select.value];
    return send('schedules/save', {}, { isNew, name: isNew ? form.get('name').trim() : schedule.name, cron: cron.value.trim(), timeZone: zone.value, job: readJob(form, project, spider) });
  }

  showJobFields(schedule);
  showPreview();
  openForm(isNew ? 'New schedule' : `Edit ${schedule.name}`, 'Save', [
    element('div.halves', field('Name', null, textInput({ name: 'name', required: true, maxlength: 100, readonly: !isNew, value: schedule.name })), field('Spider', null, select)),
    element('div.halves', field('Cron', 'minute hour day month weekday', cron), field('Time zone', null, zone)),
    element('datalist', { id: 'zones' }, ['UTC', ...Intl.supportedValuesOf('timeZone')].map(value => element('option', { value }))),
    element('div.actions.small', Object.entries(presets).map(([label, value]) => button(label, () => { cron.value = value; showPreview(); }))),
    preview, job,
  ], save);
}

const isOf = (choice, schedule) => choice.project === schedule.project && choice.spider.name === schedule.spider;

// A schedule's spider stays a choice even if it is gone or broken, so that saving never swaps it for another unseen.
async function spiderChoices(schedule) {
  const { projects } = await call('spiders');
  const choices = projects.flatMap(project => project.spiders
    .filter(spider => !spider.error && (spider.kind !== 'ready_made' || project.name === 'default'))
    .map(spider => ({ project: project.name, spider })));
  return schedule.spider && !choices.some(choice => isOf(choice, schedule))
    ? [{ project: schedule.project, spider: { name: schedule.spider, arguments: [] } }, ...choices] : choices;
}
