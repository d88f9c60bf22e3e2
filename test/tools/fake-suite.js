#!/usr/bin/env node
// Stands in for deqp-vk: it lists and runs six cases, each of which does what its name says.
import { readFileSync, writeSync } from 'node:fs';

const option = (name) => process.argv.find((word) => word.startsWith(`--${name}=`))?.split('=')[1];
const print = (line) => writeSync(1, `${line}\n`);

const behaviours = {
  passes: () => print('  Pass (Fine)'),
  crashes: () => process.kill(process.pid, 'SIGSEGV'),
  fails() {
    writeSync(2, 'driver: something is wrong\n');
    print('  Fail (Pixel (1, 2) differs)');
  },
  hangs: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000),
  unsupported: () => print('  NotSupported (No such feature)'),
  warns: () => print('  QualityWarning (Nearly)'),
};

if (option('deqp-runmode')) {
  print('GROUP: dEQP-VK.api.sample');
  for (const name in behaviours) print(`TEST: dEQP-VK.api.sample.${name}`);
} else {
  for (const name of readFileSync(option('deqp-caselist-file'), 'utf8').trim().split('\n')) {
    print(`\nTest case '${name}'..`);
    behaviours[name.split('.').pop()]();
  }
}
