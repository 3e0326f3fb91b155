import type { HtmlTagDescriptor } from 'vite';
import type { WebAppManifest } from './options';

export const WEB_MANIFEST = 'manifest.webmanifest';

/** Its URLs are relative to the file, so they hold under any `base`. */
export const webManifestText = (manifest: WebAppManifest): string =>
  JSON.stringify({ start_url: './', scope: './', display: 'standalone', ...manifest });

/** The tags that the page `html` still lacks. */
export function webManifestTags(
  { theme_color: color }: WebAppManifest,
  href: string,
  html: string,
): HtmlTagDescriptor[] {
  const tags: HtmlTagDescriptor[] = [];
  if (!/<link\b[^>]*\brel=["']?manifest\b/i.test(html)) {
    tags.push({ tag: 'link', attrs: { rel: 'manifest', href }, injectTo: 'head' });
  }
  if (color && !/<meta\b[^>]*\bname=["']?theme-color\b/i.test(html)) {
    tags.push({ tag: 'meta', attrs: { name: 'theme-color', content: color }, injectTo: 'head' });
  }
  return tags;
}
