import { networkInterfaces } from 'node:os';
import { Argument, Option, type Command } from 'commander';
import { askWifi, KEEP_MINUTES, type WifiList } from '../../protocol/wifi.js';
import { quote } from '../../shared/names.js';
import { describeHotspot, RADIO } from '../../shared/wifi.js';
import { addCommand, printable, report, table, warn, type JsonOption } from '../output.js';

/** Only a login that is known to have come in by another link is safe from a change of Wi-Fi. */
function isByCable(): boolean {
  const own = process.env.SSH_CONNECTION?.split(' ')[2]?.split('%')[0];
  return Object.entries(networkInterfaces()).some(
    ([link, addresses]) =>
      link !== RADIO && addresses?.some(({ address, internal }) => !internal && address === own),
  );
}

function describe({ networks, joined, onTrial, hotspot, outcome }: WifiList): string {
  const rows = networks.map(({ name, open, from }) => [
    printable(name),
    from === 'join' ? 'added by command' : 'from tapehall.txt',
    open ? 'open' : '',
  ]);
  const none = 'none: give a hotspot-password in tapehall.txt';
  const facts = table([
    ['network', joined === null ? 'none' : printable(joined) + (onTrial ? ', on trial' : '')],
    ['hotspot', hotspot ? printable(describeHotspot(hotspot)) : none],
    ...(outcome === undefined ? [] : [['last join', outcome]]),
  ]);
  return `${facts}\n\n${table(rows) || 'No network is known.'}`;
}

const show = (options: JsonOption, list: WifiList) => report(options, list, () => describe(list));

async function join(name: string, options: JsonOption & { open?: true; newPassword?: true }) {
  const { networks } = await askWifi('list', {});
  const isKnown = networks.some((one) => one.name === name) && !options.newPassword;
  const { askSecret } = await import('../secret.js');
  const password = options.open || isKnown ? undefined : await askSecret('Password: ');
  const byCable = isByCable();
  if (!byCable) {
    warn(`This login may now be cut off. Join that network yourself, log in again, and run
"tapehall wifi keep" within ${KEEP_MINUTES} minutes. Otherwise the box comes back to where it is now.`);
  }
  const list = await askWifi('join', { name, password, open: options.open, byCable });
  report(options, list, () => list.outcome ?? '');
}

async function forget(name: string, options: JsonOption) {
  const { joined, hotspot } = await askWifi('list', {});
  const byCable = isByCable();
  if (!byCable && hotspot && joined === name) {
    warn(`This login may now be cut off. Unless the box finds another of its networks, its hotspot
${quote(hotspot.name)} comes on in 30 seconds, with the box at ${hotspot.address}.`);
  }
  const list = await askWifi('forget', { name, byCable });
  report(options, list, () => `Forgot ${quote(name)}.\n\n${describe(list)}`);
}

export function addWifi(program: Command): void {
  const wifi = program.command('wifi').description("list, join and forget the box's networks");
  const list = addCommand(wifi, 'list', 'show the known networks and the hotspot', ['wifi list']);
  list.action(async (options: JsonOption) => show(options, await askWifi('list', {})));

  addCommand(wifi, 'scan', 'show the networks in range', ['wifi scan']).action(
    async (options: JsonOption) => {
      const found = await askWifi('scan', {});
      const rows = found.map((one) => [printable(one.name), `${one.signal} dBm`, one.security]);
      report(options, found, () => table(rows) || 'No network is in range.');
    },
  );

  addCommand(wifi, 'join <name>', 'try a network, and go back if it fails or is not kept', [
    'wifi join "Green Room"',
    'wifi join Foyer --open',
  ])
    .addOption(new Option('--open', 'it has no password').conflicts('newPassword'))
    .option('--new-password', 'ask for the password of a network that is known already')
    .action(join);

  addCommand(wifi, 'keep', 'keep the network that was just joined', ['wifi keep']).action(
    async (options: JsonOption) => {
      const kept = await askWifi('keep', {});
      report(options, kept, () => kept.outcome ?? '');
    },
  );

  addCommand(wifi, 'forget <name>', 'forget a network, unless it is the only way in', [
    'wifi forget "Green Room"',
  ]).action(forget);

  addCommand(wifi, 'hotspot', 'turn the hotspot on, or off until no network is found', [
    'wifi hotspot on',
  ])
    .addArgument(new Argument('<state>').choices(['on', 'off']))
    .action(async (state: string, options: JsonOption) =>
      show(options, await askWifi('hotspot', { to: state === 'on' ? 'on' : 'auto' })),
    );
}
