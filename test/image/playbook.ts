import { inProject } from '../../scripts/image/steps.js';
import { execute, type Guest } from './guest.js';

/** An emulated machine needs more than a Pi. */
export const PATIENCE = 300;

/** Resolves to what the playbook printed. */
export async function runPlaybook(guest: Guest, variables: Record<string, string> = {}) {
  const all = {
    release_patience: PATIENCE,
    ansible_port: guest.port,
    ansible_ssh_args: guest.sshOptions.join(' '),
    ...variables,
  };
  const args = ['-i', '127.0.0.1,', '-u', guest.user, '-T', '120', '-e', JSON.stringify(all)];
  const { stdout, stderr } = await execute('ansible-playbook', [...args, 'box.yml'], {
    cwd: inProject('ansible'),
    env: { ...process.env, ANSIBLE_NOCOLOR: '1' },
  });
  return stdout + stderr;
}
