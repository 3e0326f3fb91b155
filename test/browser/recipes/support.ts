export const html = (text, headers = {}) => ({
  headers: { 'content-type': 'text/html', ...headers },
  body: `<!doctype html><link rel="icon" href="data:,"><body>${text}`,
});

export const svg = (width) => ({
  headers: { 'content-type': 'image/svg+xml' },
  body: `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="1"/>`,
});

/** Loads an image in the tab, and gives its width, or 0 if it failed. */
export const imageWidth = (tab, url) =>
  tab.evaluate(
    (src) =>
      new Promise((resolve) => {
        const image = Object.assign(new Image(), { src });
        image.onload = image.onerror = () => resolve(image.naturalWidth);
      }),
    url,
  );

/** The URLs in each cache. */
export const storedURLs = async (site) =>
  Object.fromEntries(
    Object.entries(await site.stored()).map(([name, entries]) => [
      name.replace(site.origin, ''),
      Object.keys(entries)
        .map((url) => url.replace(site.otherOrigin, 'other:'))
        .sort(),
    ]),
  );
