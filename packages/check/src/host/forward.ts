import { request as send, type IncomingHttpHeaders } from 'node:http';
import { connect } from 'node:net';
import { CheckError } from '../CheckError';
import type { Source } from './Source';

const isLocal = ({ hostname }: URL): boolean =>
  /^((.+\.)?localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

/** The site's URL, or `undefined` if it is given as a folder. */
export function localURL(site: string): URL | undefined {
  if (/^(localhost|127\.0\.0\.1):\d+/.test(site)) {
    throw new CheckError(`Write the URL with its scheme: http://${site}`);
  }
  if (!/^[a-z]+:\/\//i.test(site)) return undefined;
  const url = URL.canParse(site) ? new URL(site) : undefined;
  if (url?.protocol !== 'http:' || !isLocal(url)) {
    throw new CheckError(
      `"${site}" is not an http:// URL on this machine. Start the site locally and give a URL such as http://localhost:3000, or give its folder.`,
    );
  }
  return url;
}

/** Drops the headers that are about one connection. */
const endToEnd = (headers: IncomingHttpHeaders): IncomingHttpHeaders =>
  Object.fromEntries(
    Object.entries(headers).filter(([name]) => !/^(connection|keep-alive|upgrade)$/.test(name)),
  );

/** Stands in front of a server on this machine. */
export async function forwardSource(server: URL): Promise<Source> {
  const address = {
    host: server.hostname.replace(/^.+\.localhost$/, 'localhost').replace(/[[\]]/g, ''),
    port: Number(server.port || 80),
  };
  await new Promise<void>((resolve, reject) => {
    const socket = connect(address, () => {
      socket.destroy();
      resolve();
    });
    socket.on('error', () => {
      reject(new CheckError(`Nothing answers at ${server.origin}. Start the server first.`));
    });
  });

  return (request, signal) =>
    new Promise((resolve, reject) => {
      const front = `http://${request.headers.host}`;
      const headers = { ...endToEnd(request.headers), host: server.host };
      // Servers compare the two to refuse requests from other sites.
      if (headers.origin === front) headers.origin = server.origin;
      const { method, url: path } = request;
      const onward = send({ ...address, method, path, headers, signal, agent: false }, (answer) => {
        const answerHeaders = endToEnd(answer.headers);
        const { location = '' } = answerHeaders;
        const target = URL.canParse(location) ? new URL(location) : undefined;
        if (target && isLocal(target) && target.port === server.port) {
          answerHeaders.location = front + target.href.slice(target.origin.length);
        }
        resolve({ status: answer.statusCode!, headers: answerHeaders, body: answer });
      });
      onward.on('error', reject);
      request.pipe(onward);
    });
}
