import type { Connect } from 'vite';
import { bundleSource } from '../worker/bundle';
import type { WebAppManifest } from './options';
import type { Places } from './Places';
import { WEB_MANIFEST, webManifestText } from './webManifest';

const REMOVER = `import { removeWorker } from '@switchyard/routing'; removeWorker();`;

/**
 * Serves the web app manifest, and a worker that removes the one that a build has left at this
 * address. No script in the page could do that, because the old worker answers with its own page.
 */
export function developmentFiles(
  places: Places,
  manifest: WebAppManifest | false | undefined,
): Connect.NextHandleFunction {
  return (request, response, next) => {
    const send = (type: string, body: string): void => {
      response.writeHead(200, { 'content-type': type, 'cache-control': 'no-cache' }).end(body);
    };
    const path = (request.originalUrl ?? request.url)?.split('?')[0];
    if (path === places.urlOf(places.worker) && request.headers['service-worker']) {
      bundleSource(REMOVER, { sourcemap: false }).then(
        ({ code }) => send('text/javascript', code),
        next,
      );
    } else if (manifest && path === places.urlOf(WEB_MANIFEST)) {
      send('application/manifest+json', webManifestText(manifest));
    } else {
      next();
    }
  };
}
