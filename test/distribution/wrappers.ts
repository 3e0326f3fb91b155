// The smallest app for each tool that wraps Workbox, as its users have it: no word of Switchyard.
import { page } from '../build/serve';

const react = { react: '18.3.1', 'react-dom': '18.3.1' };

const app = (dependencies, build, fields = {}) => ({
  'package.json': { name: 'site', private: true, scripts: { build }, dependencies, ...fields },
});

export const vite = {
  ...app({ vite: '8.4.4', 'vite-plugin-pwa': '2.0.0' }, 'vite build'),
  'index.html': page('<script type="module" src="/main.js"></script></body>'),
  'main.js': `document.body.append('The app runs');`,
  'vite.config.mjs': `
    import { VitePWA } from 'vite-plugin-pwa';
    export default { plugins: [VitePWA({ injectRegister: false })] };`,
};

const nextPage = (text) => `
  import { useEffect, useState } from 'react';
  export default function Page() {
    const [text, setText] = useState('');
    useEffect(() => setText('${text}'), []);
    return <p>{text}</p>;
  }`;

export const next = {
  ...app(
    { ...react, next: '15.5.31', '@ducanh2912/next-pwa': '10.2.9', webpack: '5.114.1' },
    'next build',
  ),
  'pages/index.js': nextPage('The app runs'),
  'pages/_offline.js': nextPage('The fallback runs'),
  'next.config.js': `
    const withPWA = require('@ducanh2912/next-pwa').default({
      dest: 'public',
      // Next.js 15 emits this file and does not serve it, which fails any worker's install.
      workboxOptions: { exclude: [/dynamic-css-manifest/] },
    });
    module.exports = withPWA({ output: 'export' });`,
};

export const vue = {
  ...app(
    { vue: '3.5.22', '@vue/cli-service': '5.0.9', '@vue/cli-plugin-pwa': '5.0.9' },
    'vue-cli-service build',
  ),
  'public/index.html': `<!doctype html><html><head></head><body><div id="app"></div></body></html>`,
  'src/main.js': `
    import { createApp } from 'vue';
    createApp({ render: () => 'The app runs' }).mount('#app');`,
};

export const createReactApp = {
  ...app(
    {
      ...react,
      'react-scripts': '5.0.1',
      ...Object.fromEntries(
        ['core', 'expiration', 'precaching', 'routing', 'strategies'].map((name) => [
          `workbox-${name}`,
          '6.6.0',
        ]),
      ),
    },
    'react-scripts build',
    { browserslist: ['>0.2%', 'not dead', 'not op_mini all'] },
  ),
  'public/index.html': `<!doctype html><html><head></head><body></body></html>`,
  'src/index.js': `document.body.append('The app runs');`,
  'src/service-worker.js': `
    import { clientsClaim } from 'workbox-core';
    import { ExpirationPlugin } from 'workbox-expiration';
    import { createHandlerBoundToURL, precacheAndRoute } from 'workbox-precaching';
    import { NavigationRoute, registerRoute } from 'workbox-routing';
    import { StaleWhileRevalidate } from 'workbox-strategies';
    clientsClaim();
    precacheAndRoute(self.__WB_MANIFEST);
    const shell = createHandlerBoundToURL(process.env.PUBLIC_URL + '/index.html');
    registerRoute(new NavigationRoute(shell));
    const plugins = [new ExpirationPlugin({ maxEntries: 9 })];
    registerRoute(/picture/, new StaleWhileRevalidate({ cacheName: 'pictures', plugins }));`,
};

export const docusaurus = {
  ...app(
    {
      ...react,
      '@mdx-js/react': '3.1.1',
      ...Object.fromEntries(
        ['core', 'plugin-content-pages', 'plugin-pwa'].map((name) => [
          `@docusaurus/${name}`,
          '3.10.2',
        ]),
      ),
    },
    'docusaurus build --no-minify',
  ),
  'src/pages/index.js': `import React from 'react';${nextPage('The app runs')}`,
  'docusaurus.config.js': `
    module.exports = {
      title: 'Site', url: 'https://example.com', baseUrl: '/',
      plugins: [
        '@docusaurus/plugin-content-pages',
        ['@docusaurus/plugin-pwa', { offlineModeActivationStrategies: ['always'] }],
      ],
    };`,
};
