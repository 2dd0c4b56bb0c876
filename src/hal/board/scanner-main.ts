// The process that works the pins and chips. Their libraries cannot run in a worker thread, and in
// the box's own event loop a stall would lose encoder steps. Here reports only queue behind it.
import { realClock } from '../../shared/clock.js';
import { Board } from './board.js';
import type { FromScanner, ToScanner } from './scanner.js';

const boards = new Map<number, Board>();
const send = (message: FromScanner) => process.send?.(message, undefined, {}, () => undefined);

async function change(message: ToScanner): Promise<void> {
  const { id } = message;
  if (message.type === 'open') {
    const board = new Board(message.wiring, (report) => send({ id, report }), realClock);
    boards.set(id, board);
    await board.start();
  } else {
    await boards.get(id)?.stop();
    boards.delete(id);
  }
  send({ id });
}

process.on('message', (message: ToScanner) => {
  if (message.type === 'order') boards.get(message.id)?.obey(message.order);
  else void change(message);
});
process.on('disconnect', () => {
  void Promise.all([...boards.values()].map((board) => board.stop())).then(() => process.exit());
});
// It ends when the box does, so that it can first put the lights out.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
