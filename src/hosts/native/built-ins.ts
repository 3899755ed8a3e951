/** From this length on, a search is worth the call to the host. */
const LONG_TEXT = 24;

// QuickJS's own `includes` costs ten times as much per character as its `indexOf`, and that ten times the C library's.
String.prototype.includes = function includes(this: string, part: string, from?: number): boolean {
  return this.length < LONG_TEXT || from ? this.indexOf(part, from) >= 0 : host.includes(this, part);
};

// QuickJS creates a method when it is first read. Reading the usual ones now puts them into the heap image.
const USUAL: [object, string][] = [
  [String.prototype, 'charAt charCodeAt endsWith indexOf lastIndexOf padStart slice split startsWith'],
  [Array.prototype, 'every filter find flatMap forEach includes indexOf join map push reduce slice values'],
  [Map.prototype, 'delete entries forEach get has keys set'],
  [Set.prototype, 'add has values'],
  [RegExp.prototype, 'exec test'],
  [Promise.prototype, 'then'],
  [Number.prototype, 'toString'],
  [Math, 'ceil floor max min'],
];
for (const [owner, names] of USUAL) for (const name of names.split(' ')) Reflect.get(owner, name);
