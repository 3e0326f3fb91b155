/** A global or sticky RegExp would go on from its last match. */
export function rewound(regExp: RegExp): RegExp {
  regExp.lastIndex &&= 0;
  return regExp;
}
