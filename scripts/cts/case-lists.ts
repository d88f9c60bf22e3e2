// The names of a group's cases, listed once for each binary.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { gunzipSync, gzipSync } from 'node:zlib';
import { commonArguments, PACKAGE, type Suite } from './suite.ts';

const CASE_PREFIX = 'TEST: ';

export interface CaseList {
  names: string[];
  /** How long the binary takes to build the group's tree, which it does on every start. */
  startSeconds: number;
}

async function askSuite(suite: Suite, group: string): Promise<CaseList> {
  const args = ['--deqp-runmode=stdout-caselist', `--deqp-case=${PACKAGE}.${group}.*`];
  const child = spawn(suite.binary, [...commonArguments(suite), ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const started = performance.now();
  const list: CaseList = { names: [], startSeconds: 0 };
  createInterface(child.stdout).on('line', (line) => {
    if (!line.startsWith(CASE_PREFIX)) return;
    list.startSeconds ||= (performance.now() - started) / 1000;
    list.names.push(line.slice(CASE_PREFIX.length));
  });
  const [status, signal] = await once(child, 'close');
  if (status !== 0) throw new Error(`Listing the group ${group} ended with ${signal ?? status}`);
  return list;
}

export async function caseList(suite: Suite, group: string): Promise<CaseList> {
  const path = join(suite.cacheFolder, `${group}.json.gz`);
  if (existsSync(path)) return JSON.parse(gunzipSync(readFileSync(path)).toString());

  console.error(`Listing the cases of ${group}…`);
  const list = await askSuite(suite, group);
  const draft = `${path}.${process.pid}`;
  mkdirSync(suite.cacheFolder, { recursive: true });
  writeFileSync(draft, gzipSync(JSON.stringify(list), { level: 1 }));
  renameSync(draft, path);
  return list;
}
