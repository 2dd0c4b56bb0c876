// Compiles src to dist. Plain JavaScript, since it runs before anything is installed.
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const compiler = 'node_modules/typescript/bin/tsc';
try {
  // `npm install --global GIT-URL` runs this in a clone that has no packages of its own.
  if (!existsSync(compiler)) {
    const flags = ['--global=false', '--prefix=.', '--include=dev', '--ignore-scripts'];
    execFileSync('npm', ['ci', ...flags], { stdio: 'inherit' });
  }
  rmSync('dist', { recursive: true, force: true });
  execFileSync(process.execPath, [compiler, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
  writeFileSync('dist/.built', '');
} catch {
  process.exit(1);
}
