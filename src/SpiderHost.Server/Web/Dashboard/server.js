import { element } from './dom.js';

const notice = document.getElementById('notice');

// A proxy may serve the dashboard under a path. The page's address may also hold a login, which fetch refuses.
export const root = location.origin + new URL('..', import.meta.url).pathname;

export function say(text, lasts = false) {
  Object.assign(notice, { textContent: text, hidden: !text });
  notice.dataset.lasts = lasts;
}

export async function call(path, query = {}, options = {}) {
  const response = await fetch(`${root}dashboard/api/${path}?${new URLSearchParams(query)}`, options);
  const reply = await response.json().catch(() => ({ message: `The server answered with HTTP ${response.status}.` }));
  if (reply.status !== 'ok') throw new Error(reply.message);
  return reply;
}

/** Sends a change, and throws if it is refused. */
export async function send(path, query, content) {
  const reply = await call(path, query, { method: 'POST', body: JSON.stringify(content) });
  dispatchEvent(new Event('changed'));
  return reply;
}

/** Sends a change, and shows what went wrong at the top of the page until the next one. */
export async function post(path, query, content) {
  try {
    const reply = await send(path, query, content);
    say('');
    return reply;
  } catch (error) {
    say(error.message, true);
  }
}

export const loginNeeded = what => element('p.note', `${what} changes the server’s code, so it needs a login, as an upload does. Set `,
  element('code', 'SPIDERHOST_USERNAME'), ' and ', element('code', 'SPIDERHOST_PASSWORD'), ', and start the server again.');
