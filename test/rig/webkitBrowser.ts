import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { until } from './until';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** WebKitGTK over classic WebDriver, on a virtual display of its own. */
export async function launchWebKit({ binary }) {
  const display = spawn('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [displayNumber] = await once(display.stdout, 'data');
  const port = await freePort();
  const driver = spawn('WebKitWebDriver', [`--port=${port}`, '--host=127.0.0.1'], {
    stdio: 'ignore',
    env: { ...process.env, DISPLAY: `:${String(displayNumber).trim()}`, NO_AT_BRIDGE: '1' },
  });
  const stop = () => [driver, display].forEach((child) => child.kill());

  async function send(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      body: JSON.stringify(body),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  }

  let session, firstWindow;
  try {
    await until(() => send('GET', '/status').catch(() => false), 'WebKitWebDriver to listen');
    const alwaysMatch = {
      'webkitgtk:browserOptions': { binary, args: ['--automation', '--autoplay-policy=allow'] },
      timeouts: { script: 110_000, pageLoad: 60_000 },
    };
    session = `/session/${(await send('POST', '/session', { capabilities: { alwaysMatch } })).sessionId}`;
    firstWindow = await send('GET', `${session}/window`);
  } catch (error) {
    stop();
    throw error;
  }

  // A session has one current window, so commands take turns.
  let turn = Promise.resolve();
  let current = firstWindow;
  function inWindow(handle, method, path, body) {
    const result = turn.then(async () => {
      if (current !== handle) await send('POST', `${session}/window`, { handle });
      current = handle;
      return send(method, session + path, body);
    });
    turn = result.catch(() => {});
    return result;
  }

  return {
    async newTab() {
      const { handle } = await inWindow(firstWindow, 'POST', '/window/new', { type: 'tab' });
      return {
        goto: (url) => inWindow(handle, 'POST', '/url', { url }),
        run: (expression) =>
          inWindow(handle, 'POST', '/execute/sync', { script: `return ${expression}`, args: [] }),
        close: () => inWindow(handle, 'DELETE', '/window'),
      };
    },
    close: () => send('DELETE', session).finally(stop),
  };
}
