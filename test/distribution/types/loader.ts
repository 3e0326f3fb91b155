/// <reference types="@switchyard/sw" />
importScripts('/switchyard-sw.js');

switchyard.setConfig({ debug: true });
self.switchyard.routing.registerRoute(
  ({ request }) => request.destination === 'image',
  new switchyard.strategies.CacheFirst({
    plugins: [new switchyard.expiration.ExpirationPlugin({ maxEntries: 5 })],
  }),
);
switchyard.precaching.precacheAndRoute(self.__WB_MANIFEST);
switchyard.navigationPreload.enable();

// @ts-expect-error A limit is a number.
new switchyard.expiration.ExpirationPlugin({ maxEntries: '5' });
// @ts-expect-error There is no such namespace.
switchyard.googleAnalytics.initialize();
