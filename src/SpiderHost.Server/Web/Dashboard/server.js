const notice = document.getElementById('notice');

export function say(text, lasts = false) {
  Object.assign(notice, { textContent: text, hidden: !text });
  notice.dataset.lasts = lasts;
}

export async function call(path, options) {
  // The page's own address may hold a login, which fetch refuses.
  const reply = await (await fetch(`${location.origin}${location.pathname}dashboard/api/${path}`, options)).json();
  if (reply.status !== 'ok') throw new Error(reply.message);
  return reply;
}

/** Sends a change, and shows what went wrong until the next one. */
export async function post(path, content) {
  try {
    const reply = await call(path, { method: 'POST', body: JSON.stringify(content) });
    say('');
    dispatchEvent(new Event('changed'));
    return reply;
  } catch (error) {
    say(error.message, true);
  }
}
