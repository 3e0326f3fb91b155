import type { StepDefinition } from './Step';

/** The steps that may run for `request`, as far as its method, URL and mode tell. */
export function reachable(step: StepDefinition, request: Request): StepDefinition[] {
  if (!step.children) return step.admits ? [] : [step];
  const found: StepDefinition[] = [];
  for (const child of step.children) {
    if (child.admits && !child.admits(request)) break;
    found.push(...reachable(child, request));
  }
  return found;
}
