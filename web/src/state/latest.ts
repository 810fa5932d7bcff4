/**
 * Makes `work` run one at a time. Calls that come meanwhile fold into one more run, and `isStale` tells the current
 * run of them. So holding a key down never piles up requests in a worker.
 */
export function latestOnly(work: (isStale: () => boolean) => Promise<void>): () => void {
  let running = false;
  let again = false;
  const run = async () => {
    running = true;
    again = false;
    try {
      await work(() => again);
    } finally {
      running = false;
      if (again) void run();
    }
  };
  return () => {
    if (running) again = true;
    else void run();
  };
}
