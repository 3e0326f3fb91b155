// An ESLint rule. It goes by types, so `findLast` on an array is told from a method of our own.
import ts from 'typescript';
import { compatData, lackedBy } from './floor.js';

/** The data's name for what TypeScript's library declares as `name`. */
const platformName = (name) =>
  name
    .replace(/^Readonly|Constructor$/g, '')
    .replace(/^(Big)?(Int|Uint|Float)\d+(Clamped)?Array$/, 'TypedArray')
    .replace(/^\w*Iterator(Object)?$/, 'Iterator');

function globalFeature(name) {
  const { api, javascript } = compatData;
  return [api, javascript.builtins].find((group) => Object.hasOwn(group, name))?.[name];
}

function memberFeature(owner, key) {
  const members = [owner, platformName(owner)]
    .map(globalFeature)
    .find((each) => each && Object.hasOwn(each, key));
  // Where the whole interface is missing there is no object to ask.
  const isNewer = members && lackedBy(members[key]).length > lackedBy(members).length;
  return isNewer ? members[key] : undefined;
}

const isAmbient = (declaration) =>
  declaration.getSourceFile().isDeclarationFile ||
  Boolean(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient);

/** The data on the member `name` of `type`, if the platform defines it. */
function featureOf(checker, type, name) {
  const apparent = checker.getApparentType(checker.getNonNullableType(type));
  if (apparent.isUnionOrIntersection()) {
    return apparent.types.map((each) => featureOf(checker, each, name)).find(Boolean);
  }
  const declaration = apparent.getProperty(name)?.declarations?.find(isAmbient);
  if (!declaration) return undefined;
  const { parent } = declaration;
  // Static members are declared as `declare var Response: { json(): Response }`.
  if (ts.isTypeLiteralNode(parent) && ts.isVariableDeclaration(parent.parent)) {
    return memberFeature(parent.parent.name.getText(), `${name}_static`);
  }
  // The declaring interface may be a mixin, which the data lists under those that include it.
  const owners = [parent.name?.text, apparent.getSymbol()?.name].filter(Boolean);
  const isGlobal = owners.some((owner) => /GlobalScope$|^Window$|^globalThis$/.test(owner));
  const member = owners.map((owner) => memberFeature(owner, name)).find(Boolean);
  return member ?? (isGlobal ? globalFeature(name) : undefined);
}

/** Whether `node` only asks if the feature is there. */
function isFeatureTest(node) {
  const { parent } = node;
  switch (parent.type) {
    case 'ChainExpression':
    case 'TSAsExpression':
      return isFeatureTest(parent);
    case 'UnaryExpression':
      return ['typeof', '!'].includes(parent.operator);
    case 'IfStatement':
    case 'ConditionalExpression':
      return parent.test === node;
    case 'LogicalExpression':
      return parent.left === node || isFeatureTest(parent);
    case 'CallExpression':
      return parent.optional && parent.callee === node;
    case 'MemberExpression':
      return parent.optional && parent.object === node;
    default:
      return false;
  }
}

/** What in a regular expression is newer than its flags and its `RegExp` constructor. */
function patternFeatures(pattern, flags) {
  const { builtins, regular_expressions: syntax } = compatData.javascript;
  const bare = pattern.replace(/\\./g, '').replace(/\[[^\]]*\]/g, '');
  return [
    /\(\?<[=!]/.test(bare) && ['A lookbehind', syntax.lookbehind_assertion],
    /\(\?[ims-]+:/.test(bare) && ['A modifier', syntax.modifier],
    flags.includes('v') && ['The flag v', builtins.RegExp.unicodeSets],
  ].filter(Boolean);
}

export const withinFloor = {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      missing:
        '{{name}} is missing in {{browsers}}. Do without it, or test for it earlier in the same function.',
    },
  },
  create(context) {
    const { sourceCode } = context;
    const services = sourceCode.parserServices;
    const checker = services.program.getTypeChecker();
    const tests = [];

    function report(node, name, feature) {
      const browsers = [...new Set([...lackedBy(feature), ...lackedBy(feature?.worker_support)])];
      if (browsers.length === 0) return;
      context.report({ node, messageId: 'missing', data: { name, browsers: browsers.join(', ') } });
    }

    const noteTest = (node, name) =>
      tests.push({ name, within: sourceCode.getScope(node).variableScope.block });

    /** `node` uses the feature `name`, unless it tests for it or follows such a test. */
    function check(node, name, feature, isTest = isFeatureTest(node)) {
      if (!feature) return;
      if (isTest) {
        noteTest(node, name);
        return;
      }
      const ancestors = sourceCode.getAncestors(node);
      if (!tests.some((test) => test.name === name && ancestors.includes(test.within))) {
        report(node, name, feature);
      }
    }

    const memberOf = (object, name) => featureOf(checker, services.getTypeAtLocation(object), name);
    const checkPattern = (node, pattern, flags) =>
      patternFeatures(pattern, flags).forEach((found) => report(node, ...found));

    return {
      MemberExpression(node) {
        const name = node.computed ? node.property.value : node.property.name;
        if (typeof name === 'string') check(node, name, memberOf(node.object, name));
      },
      'ObjectPattern > Property[computed=false]'(node) {
        const name = node.key.name ?? String(node.key.value);
        check(node, name, memberOf(node.parent, name), node.value.type === 'AssignmentPattern');
      },
      'BinaryExpression[operator="in"] > Literal.left'(node) {
        noteTest(node, node.value);
      },
      Identifier(node) {
        const feature = globalFeature(node.name);
        if (!feature || /^TS(Type|Qualified|Interface|ClassImplements)/.test(node.parent.type))
          return;
        const reference = sourceCode
          .getScope(node)
          .references.find(({ identifier }) => identifier === node);
        const definitions = reference?.resolved?.defs ?? [];
        if (!reference || !definitions.every(({ parent }) => parent?.declare)) return;
        // Any other mention of a global that is missing throws.
        check(node, node.name, feature, node.parent.operator === 'typeof');
      },
      'Literal[regex]'(node) {
        checkPattern(node, node.regex.pattern, node.regex.flags);
      },
      ':matches(NewExpression, CallExpression)[callee.name="RegExp"]'(node) {
        const [pattern = '', flags = ''] = node.arguments.map((each) => sourceCode.getText(each));
        const isText = node.arguments[1]?.type === 'Literal';
        checkPattern(node, pattern.replaceAll('\\\\', '\\'), isText ? flags : '');
      },
      'ForOfStatement[await=true]'(node) {
        if (services.getTypeAtLocation(node.right).getSymbol()?.name !== 'ReadableStream') return;
        report(node, 'Iterating a stream', compatData.api.ReadableStream['@@asyncIterator']);
      },
      StaticBlock(node) {
        report(node, 'A static block', compatData.javascript.classes.static.initialization_blocks);
      },
    };
  },
};
