import { execa } from 'execa';

/** The ids of the processes that `parent` started and whose command line matches. */
export async function childrenOf(pattern, parent = process.pid) {
  const { stdout } = await execa('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args=']);
  return stdout.split('\n').flatMap((line) => {
    const [, pid, ppid, args] = /^\s*(\d+)\s+(\d+)\s(.*)/.exec(line) ?? [];
    return Number(ppid) === parent && pattern.test(args) ? [Number(pid)] : [];
  });
}

export const MIXER = /ffmpeg.*alimiter/;
export const DECODER = /ffmpeg.*-f flv -i pipe/;
export const SERVER_FFMPEG = /ffmpeg.*-nostdin/;
