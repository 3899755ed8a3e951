import { onBothLaunchers } from '../support/sandbox.ts';

onBothLaunchers('the env file is applied first, and nothing in it is executed', (box) => {
  box.envFile('export A = ~/bin:${B:-none} # note\nC=\\$(touch x)\nD=#ff0000');
  box.script('echo SEEN=$A');
  const A = `${box.home}/bin:none`;
  box.launch().quiet().has({ A, SEEN: A, C: '$(touch x)', D: '#ff0000' });
});

onBothLaunchers('a bad line is named, and the rest applies', (box) => {
  box.envFile('A=1\nB="open\nC=3\n');
  box
    .launch()
    .has({ A: '1', B: undefined, C: '3' })
    .warns(/env:2: .*never closes/);
});

onBothLaunchers('references that multiply are refused', (box) => {
  box.envFile(`A=xxxxxxxx\n${'A=$A$A$A$A\n'.repeat(7)}B=1`);
  box
    .launch()
    .has({ B: '1' })
    .warns(/env:8: A is over the kernel's 128 KiB/);
  box.envFile(`B=1\nA=x\n${'A=$A$A\n'.repeat(100_000)}`);
  box
    .launch()
    .has({ B: undefined })
    .warns(/add up to over 32 MiB/);
});

onBothLaunchers('a name that only a shell has gets a warning, unless it is set', (box) => {
  box.envFile('A=1\nS=/run/user/$UID/x');
  box
    .launch()
    .has({ A: '1', S: undefined })
    .warns(/env:2: UID is not set.*\$\(id -u\)/s);
  box.launch({ UID: '7' }).quiet().has({ S: '/run/user/7/x' });
});
