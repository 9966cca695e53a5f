// A spider's finished runs as small charts, oldest on the left.

import { card, element, empty } from './dom.js';
import { changes, count, shortTime, span } from './format.js';

const fewestSlots = 10;

export function trends(runs) {
  const seconds = ({ job, seconds: elapsed }) => elapsed ?? (new Date(job.ended) - new Date(job.started)) / 1000;
  const latest = runs.at(-1), compared = runs.findLast(run => run.job.totals.changes);
  const total = (value, format) => run => [{ value: value(run), style: run.job.outcome, text: format(value(run)) }];
  const eachChange = ({ job }) => Object.entries(job.totals.changes ?? {}).map(([style, value]) => ({ value, style, text: `${count(value)} ${style}` }));
  return [
    element('div.trends',
      trend('Items', count(latest.job.totals.items), runs, total(run => run.job.totals.items, value => `${count(value)} items`)),
      trend('Time', span(1000 * seconds(latest)), runs, total(seconds, value => span(1000 * value))),
      compared ? trend('Changes', changes(compared.job.totals.changes), runs, eachChange)
        : element('section.card.trend', element('h2', 'Changes'), empty('Give the spider an ItemKey, and each run is compared with the last good one.'))),
    card('Fill rates', fillRates(runs)),
  ];
}

function trend(title, latest, runs, partsOf) {
  const top = Math.max(...runs.map(run => partsOf(run).reduce((sum, part) => sum + part.value, 0))) || 1;
  return element('section.card.trend', element('h2', title), element('p.latest', latest), bars(title, runs, partsOf, top),
    element('p.range', element('small', shortTime(runs[0].job.started)), runs.length > 1 && element('small', shortTime(runs.at(-1).job.started))));
}

/** Each run is one bar of stacked parts. An empty bar keeps a sliver, so that it is seen. */
function bars(title, runs, partsOf, top) {
  const width = 100 / runs.length, barWidth = Math.min(0.8 * width, 80 / fewestSlots), sliver = 4;
  const describe = run => `${shortTime(run.job.started)}: ${partsOf(run).map(part => part.text).join(', ') || 'none'}`;
  const rects = runs.flatMap((run, index) => {
    const parts = partsOf(run), filled = parts.filter(part => part.value > 0);
    let y = 100;
    return (filled.length ? filled : [{ value: 0, style: parts.length === 1 ? parts[0].style : 'none' }]).map(({ value, style }) => {
      const height = Math.max(sliver, 100 * value / top);
      return element(`rect.${style}`, { x: (index + 0.5) * width - barWidth / 2, y: y -= height, width: barWidth, height }, element('title', describe(run)));
    });
  });
  return element('svg.bars', { viewBox: '0 0 100 100', preserveAspectRatio: 'none', role: 'img', 'aria-label': `${title}. ${runs.slice(-5).map(describe).join('; ')}` }, rects);
}

function fillRates(runs) {
  const filled = runs.filter(run => run.fillRates.length > 0);
  if (filled.length === 0) return empty('No run has items.');
  return element('div.rate-trends', filled.at(-1).fillRates.map(({ field, percent, fellFrom }) => {
    const partsOf = run => run.fillRates.filter(rate => rate.field === field).map(rate => ({ value: rate.share, style: rate.fellFrom ? 'fell' : 'succeeded', text: rate.percent }));
    return element('div', { class: fellFrom && 'fell' }, element('span', { title: field }, field), bars(field, runs, partsOf, 1), element('span.number', percent));
  }));
}
