import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { codeOf, messageOf, UsageError } from '../shared/errors.js';
import { addCheck } from './commands/check.js';
import { addCompletion } from './commands/completion.js';
import { addDevices } from './commands/devices.js';
import { addEdit } from './commands/edit.js';
import { addKcs } from './commands/kcs/kcs.js';
import { addMapping } from './commands/mapping.js';
import { addMonitor } from './commands/monitor.js';
import { addPreset } from './commands/preset.js';
import { addRender } from './commands/render.js';
import { addRun } from './commands/run.js';
import { addStatus } from './commands/status.js';
import { addUnits } from './commands/units.js';
import { addValues } from './commands/values.js';
import { warn } from './output.js';

const [FAILED, WRONG_USAGE] = [1, 2];
const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

// Each command imports its heavy parts when it runs, so that `get` and `set` start fast.
const COMMANDS = [
  addRun,
  addCheck,
  addStatus,
  addValues,
  addMonitor,
  addMapping,
  addEdit,
  addPreset,
  addDevices,
  addUnits,
  addRender,
  addKcs,
  addCompletion,
];

const program = new Command('tapehall')
  .description('Turns controllers and SuperCollider into an instrument that needs no screen.')
  .version(version)
  .enablePositionalOptions()
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();
for (const add of COMMANDS) add(program);

// A closed pipe or terminal is no fault, and must not stop the music.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (!['EPIPE', 'EIO'].includes(codeOf(error) ?? '')) process.exitCode = FAILED;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  else {
    warn(messageOf(error));
    process.exitCode = error instanceof UsageError ? WRONG_USAGE : FAILED;
  }
}
