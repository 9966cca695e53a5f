import { element, empty } from './dom.js';
import { count, span } from './format.js';

const series = ['pages', 'items', 'errors'];

/** Each point is a time, then a value for each series. The labels are HTML, so that they do not stretch with the plot. */
export function chart(points) {
  if (points.length === 0) return empty('Nothing yet.');
  const start = points[0][0] - 1000, length = points.at(-1)[0] - start;
  const top = roundUp(points.reduce((most, [, ...values]) => Math.max(most, ...values), 2));
  const line = index => [[start, 0, 0, 0], ...points].map(point => `${(100 * (point[0] - start) / length).toFixed(2)},${(100 - 100 * point[index + 1] / top).toFixed(2)}`).join(' ');
  const summary = series.map((name, index) => `${points.at(-1)[index + 1]} ${name}`).join(', ');
  return element('div.chart',
    element('div.y', [top, top / 2, 0].map(value => element('span', count(value)))),
    element('svg', { viewBox: '0 0 100 100', preserveAspectRatio: 'none', role: 'img', 'aria-label': `${summary} over ${span(length)}` },
      [0, 50, 100].map(y => element('line', { x1: 0, x2: 100, y1: y, y2: y })),
      series.map((name, index) => element(`polyline.${name}`, { points: line(index) }))),
    element('div.x', element('span', '0 s'), series.map(name => element(`span.key.${name}`, name)), element('span', span(length))));
}

function roundUp(value) {
  const unit = 10 ** Math.floor(Math.log10(value));
  return [1, 2, 4, 6, 8, 10].map(factor => factor * unit).find(round => round >= value);
}
