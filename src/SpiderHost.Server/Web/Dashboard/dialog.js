import { button, element } from './dom.js';

/** Opens a modal dialog. It lies outside the page's main part, so a refresh leaves it alone. */
export function openDialog(title, ...content) {
  document.querySelector('dialog')?.remove();
  const dialog = element('dialog', { 'aria-label': title },
    element('div.heading', element('h2', title), button('✕', () => dialog.close(), { class: 'close', 'aria-label': 'Close' })), content);
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** A dialog that stays open, and shows the reason, if submit throws. */
export function openForm(title, submitLabel, fields, submit) {
  const problem = element('pre.problem', { role: 'alert', hidden: true }), ok = element('button.primary', submitLabel);
  async function onsubmit(event) {
    event.preventDefault();
    ok.disabled = true;
    try {
      await submit(new FormData(event.target));
      dialog.close();
    } catch (error) {
      Object.assign(problem, { textContent: error.message, hidden: false }).scrollIntoView({ block: 'nearest' });
    }
    ok.disabled = false;
  }
  const dialog = openDialog(title, element('form', { onsubmit }, fields, problem, element('div.actions', ok, button('Cancel', () => dialog.close()))));
  dialog.querySelector('input:not([readonly]), textarea')?.focus();
  return dialog;
}
