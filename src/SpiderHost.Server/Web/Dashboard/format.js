import { element } from './dom.js';

export const count = number => number.toLocaleString();

export const time = text => text ? new Date(text).toLocaleString([], { dateStyle: 'medium', timeStyle: 'medium' }) : '';

export const shortTime = text => new Date(text).toLocaleString([], { weekday: 'short', day: 'numeric', month: 'short', hour: 'numeric', minute: '2-digit' });

export const capitalized = text => text.charAt(0).toUpperCase() + text.slice(1);

export const pairs = values => Object.entries(values).map(([name, value]) => `${name}=${value}`);

export function span(milliseconds) {
  const seconds = Math.max(0, Math.round(milliseconds / 1000)), minutes = Math.floor(seconds / 60), hours = Math.floor(minutes / 60);
  const pair = (large, small, rest) => rest ? `${large} ${rest} ${small}` : large;
  return hours >= 48 ? `${Math.floor(hours / 24)} days`
    : hours ? pair(`${hours} h`, 'min', minutes % 60)
    : minutes ? pair(`${minutes} min`, 's', seconds % 60) : `${seconds} s`;
}

export const runtime = job => job.started && (job.ended || job.state === 'running') ? span(new Date(job.ended ?? Date.now()) - new Date(job.started)) : '';

export const nameOf = job => job.project === 'default' ? job.spider : `${job.project}/${job.spider}`;

export function badge(job) {
  const state = job.stopsFor ? (job.stopsFor === 'finished' ? 'stopping' : 'pausing') : job.outcome ?? job.state;
  return element(`span.badge.${state}`, state.replace('_', ' '));
}

export const spiderUrl = (project, spider) => `#/spider/${encodeURIComponent(project)}/${encodeURIComponent(spider)}`;

export const jobLink = job => element('a', { href: `#/job/${job.key}` }, badge(job));

export const changes = ({ new: added, changed, removed }) => element('span.changes', { title: `${added} new, ${changed} changed, ${removed} removed` },
  element('span.new', `+${count(added)}`), element('span.changed', `~${count(changed)}`), element('span.removed', `−${count(removed)}`));
