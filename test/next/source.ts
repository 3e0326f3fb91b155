// The source of one small Next.js app, with every kind of route that the worker tells apart.
import { Guide } from '../guides/Guide';

/** A red square, 64 pixels wide. */
const PICTURE = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAEAAAABAAQMAAACQp+OdAAAAA1BMVEX/AAAZ4gk3AAAAD0lEQVR42mNgGAWjgHwAAAJAAAHgTR1EAAAAAElFTkSuQmCC',
  'base64',
);

const staticLinks = ['/', '/about', '/posts/first', '/posts/caf%C3%A9', '/search?q=trains'];
const pagesRouterLinks = ['/legacy/plain', '/legacy/one', '/legacy/two'];
const serverLinks = ['/news', '/account?tab=orders', '/items/7', '/members', '/legacy/live?n=1'];

/** Where the links on every page lead. */
export const linksOf = ({ isServer }) => [
  ...staticLinks,
  ...pagesRouterLinks,
  ...(isServer ? serverLinks : []),
];

/** Links that only a test follows. They are buttons, so nothing prefetches or crawls them. */
const pushes = ['/posts/unlinked', '/account?tab=bills', '/items/8', '/moved', '/legacy/live?n=2'];

const page = (title, body = '') => `
export const metadata = { title: '${title}' };
export default function Page() { return <main><h1>${title}</h1>${body}</main>; }`;

const shared = (app) => ({
  'public/note.txt': `A note of the ${app.edition} edition`,
  'public/picture.png': PICTURE,
  'parts/Nav.js': `'use client';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import { useEffect } from 'react';
export default function Nav() {
  const router = useRouter();
  useEffect(() => {
    document.documentElement.dataset.hydrated = '${app.edition}';
  }, []);
  return <nav>
    {${JSON.stringify(linksOf(app))}.map((href) => <Link key={href} href={href} data-to={href}>{href} </Link>)}
    {${JSON.stringify(pushes)}.map((href) => <button key={href} data-to={href} onClick={() => router.push(href)}>Go</button>)}
  </nav>;
}`,
  'app/style.css': 'h1 { color: teal }',
  'app/layout.js': `import './style.css';
import Nav from '../parts/Nav';
export default function Layout({ children }) {
  return <html lang="en"><head><link rel="icon" href="data:," /></head><body><Nav />{children}</body></html>;
}`,
  'app/page.js': page('Home', `<p>Welcome to the ${app.edition} edition</p>`),
  'app/offline/page.js': page('No connection'),
  'app/(info)/about/Edition.js': `'use client';
export default function Edition() { return <p id="code">${app.edition}</p>; }`,
  'app/(info)/about/page.js': `import Edition from './Edition';
${page('About', `<p id="data">${app.edition}</p><Edition />`)}`,
  'app/posts/layout.js': `export default function Layout({ children }) { return <section>{children}</section>; }`,
  'app/posts/[slug]/page.js': `
export const generateStaticParams = () => ['first', 'café', 'unlinked'].map((slug) => ({ slug }));
export default async function Page({ params }) {
  return <h1>{'Post ' + decodeURIComponent((await params).slug)}</h1>;
}`,
  'app/search/Query.js': `'use client';
import { useSearchParams } from 'next/navigation';
export default function Query() { return <h1>{'Search for ' + useSearchParams().get('q')}</h1>; }`,
  'app/search/page.js': `import { Suspense } from 'react';
import Query from './Query';
export default function Page() { return <Suspense><Query /></Suspense>; }`,
  'pages/_app.js': `import Head from 'next/head';
import Nav from '../parts/Nav';
export default function App({ Component, pageProps }) {
  return <><Head><link rel="icon" href="data:," /></Head><Nav /><Component {...pageProps} /></>;
}`,
  'pages/legacy/plain.js': `export default function Page() { return <h1>Legacy plain</h1>; }`,
  'pages/legacy/[name].js': `
export const getStaticPaths = () => ({ paths: ['/legacy/one', '/legacy/two'], fallback: false });
export const getStaticProps = ({ params }) => ({ props: params });
export default function Page({ name }) { return <h1>{'Legacy ' + name}</h1>; }`,
});

const forServer = ({ major, config }) => ({
  [major >= 16 ? 'proxy.js' : 'middleware.js']: `import { NextResponse } from 'next/server';
export const config = { matcher: '/members/:path*' };
export default function guard(request) {
  if (request.cookies.get('user')?.value !== 'banned') return NextResponse.next();
  const url = request.nextUrl.clone();
  url.pathname = '/about';
  return NextResponse.redirect(url);
}`,
  'app/members/page.js': page('Members only'),
  'app/moved/page.js': page('Hidden by a redirect'),
  'app/news/page.js': `export const revalidate = 1;
${page('News', '<p id="time">{Date.now()}</p>')}`,
  'app/stock/page.js': page('Stock', '<p id="time">{Date.now()}</p>'),
  'app/account/page.js': `import { cookies } from 'next/headers';
export default async function Page({ searchParams }) {
  const user = (await cookies()).get('user')?.value ?? 'nobody';
  return <h1>{'The ' + (await searchParams).tab + ' of ' + user}</h1>;
}`,
  'app/items/[id]/page.js': `import Image from 'next/image';
export const dynamic = 'force-dynamic';
export default async function Page({ params }) {
  return <main>
    <h1>{'Item ' + (await params).id}</h1>
    <Image src="${config.basePath ?? ''}/picture.png" width={32} height={32} alt="" loading="eager" />
  </main>;
}`,
  'app/form/Form.js': `'use client';
import { useActionState } from 'react';
export default function Form({ action }) {
  const [answer, submit] = useActionState(action, 'Not sent');
  return <form action={submit}><h1>{answer}</h1><button id="send">Send</button></form>;
}`,
  'app/form/page.js': `import { revalidatePath } from 'next/cache';
import Form from './Form';
async function send() { 'use server'; revalidatePath('/stock'); return 'Sent'; }
export default function Page() { return <Form action={send} />; }`,
  'app/api/time/route.js': `export const dynamic = 'force-dynamic';
export const GET = () => new Response('<h1>' + Date.now() + '</h1>', { headers: { 'content-type': 'text/html' } });`,
  'pages/legacy/live.js': `
export const getServerSideProps = ({ query }) => ({ props: { n: query.n ?? '' } });
export default function Page({ n }) { return <h1>{'Live ' + n}</h1>; }`,
});

/** `config` goes into next.config.js. With `registers`, the app registers the worker as the guide says. */
export function sourceOf({ major, edition, config, registers = true }) {
  const isServer = config.output !== 'export';
  const { basePath = '', trailingSlash } = config;
  // The home page is then `/shop`, which a worker in `/shop/` controls only if it is allowed to.
  const scope = basePath && !trailingSlash ? `, { scope: '${basePath}' }` : '';
  const register = new Guide('next')
    .block('// instrumentation-client.js')
    .replace("'/sw.js'", `'${basePath}/sw.js'${scope}`);
  const headers = `headers: async () => [{ source: '/sw.js', headers: [{ key: 'Service-Worker-Allowed', value: '${basePath}' }] }],`;
  const app = { major, edition, config, isServer };
  const redirects = `redirects: async () => [{ source: '/moved', destination: '/about', permanent: false }],`;
  return {
    'next.config.mjs': `export default {
  ...${JSON.stringify(config)},
  ${isServer ? redirects : ''}
  ${scope && headers}
  experimental: { cpus: 1 },
};`,
    ...(registers && { 'instrumentation-client.js': register }),
    ...shared(app),
    ...(isServer && forServer(app)),
  };
}
