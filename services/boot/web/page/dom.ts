/** All text reaches the page through `textContent`, so whatever a program or a tester wrote stays text. */

const NOTICE_MS = 8000;
let noticeTimer: number | undefined;

export function byId<Element extends HTMLElement = HTMLButtonElement>(id: string): Element {
  return document.getElementById(id) as Element;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  text = '',
  className = '',
): HTMLElementTagNameMap[Tag] {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** Unchanged text is left alone, so that a screen reader does not announce it again. */
export function setText(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function notify(message: string): void {
  byId('notice').textContent = message;
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => setText('notice', ''), NOTICE_MS);
}
