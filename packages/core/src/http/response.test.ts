import { isPage } from './response';

const labelledHTML = (body) => new Response(body, { headers: { 'content-type': 'text/html' } });

test.each([
  '<!doctype html>',
  'Not found',
  'array(0) {\n}\n<!DOCTYPE html>',
  'Notice: x\n<!doctype html><p>',
  'Warning: f(): $a = "b"; in /x.php on line 3\r\n\r\n<div>',
  'Deprecated: f() in /x.php on line 3<!DOCTYPE html>',
  'Warning: f() in /x.php\n',
])('%j is a page', async (body) => {
  expect(await isPage(labelledHTML(body))).toBe(true);
});

test.each([
  'var a = b < c;',
  'a:hover { color: red }',
  'const page = `\n<!doctype html>`;',
  '/*\n<script src="a.js"></script>\n*/ run();',
  'document.write("<html>");',
  'page = "\\\n<html>";',
  '// <html>\nrun();',
  'GIF89a\0\n<x:xmpmeta>',
])('%j is a mislabelled file', async (body) => {
  expect(await isPage(labelledHTML(body))).toBe(false);
});
