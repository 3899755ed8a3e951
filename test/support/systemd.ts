export const GENERATOR = '/usr/lib/systemd/user-environment-generators/30-systemd-environment-d-generator';

const ESCAPES = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** What systemd's own reader makes of the sandbox's environment.d. */
export function readWithSystemd(box) {
  const lines = box.run([GENERATOR]).exits(0).out.split('\n').filter(Boolean);
  return Object.fromEntries(
    lines.map((line) => line.split(/=(.*)/s, 2)).map(([name, value]) => [name, unquote(value)]),
  );
}

function unquote(value) {
  if (!value.startsWith('"')) return value;
  return value
    .slice(1, -1)
    .replace(/\\(?:([0-7]{3})|(.))/gs, (_, octal, other) =>
      octal ? String.fromCharCode(Number.parseInt(octal, 8)) : (ESCAPES[other] ?? other),
    );
}
