import { ignore } from '@switchyard/core/internal';

const FIELD = 'switchyard-agreed';

const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'cache-control': 'no-store',
  'content-security-policy':
    "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
  'x-frame-options': 'DENY',
  // A site that opened this page loses its hold on the window.
  'cross-origin-opener-policy': 'same-origin',
  'referrer-policy': 'same-origin',
};

const escapeHTML = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** The page on which a visitor agrees to the removal. Its form posts to the link itself. */
export class AskingPage {
  /** Proves the form's origin in a browser that is set to send no referrers, until the worker stops. */
  #token = crypto.getRandomValues(new Uint32Array(4)).join('');

  ask(onward: string): Response {
    return this.#render(
      'Reset this site?',
      `A link asks to delete what ${location.host} has saved on this device for offline use.`,
      onward,
    );
  }

  offline(onward: string): Response {
    return this.#render(
      'Nothing was deleted',
      `${location.host} cannot be reached, and would not load after a reset. Try again when you are online.`,
      onward,
    );
  }

  async isAgreement(request: Request): Promise<boolean> {
    if (request.method !== 'POST') return false;
    const token = new URLSearchParams(await request.text().catch(ignore)).get(FIELD);
    return token === this.#token || (!!token && request.referrer.startsWith(`${location.origin}/`));
  }

  #render(title: string, text: string, onward: string): Response {
    const html = `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width">
<meta name="color-scheme" content="light dark"><title>${title}</title>
<body style="font:1rem/1.5 system-ui;max-width:30rem;margin:3rem auto;padding:1rem">
<h1>${title}</h1><p>${escapeHTML(text)}<p><a href="${escapeHTML(onward)}">Keep it and go on to the site</a>
<form method="post"><input type="hidden" name="${FIELD}" value="${this.#token}"><button>Delete and reset</button></form>`;
    return new Response(html, { headers: HEADERS });
  }
}
