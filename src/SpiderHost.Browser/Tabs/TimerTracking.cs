namespace SpiderHost.Browser.Tabs;

/// <summary>
/// Scripts that keep track of a page's timers. A page that is waiting for one looks idle from outside, but is not
/// finished.
/// </summary>
internal static class TimerTracking
{
    // A repeating timer counts as pending only while it adds text, or clocks and carousels would delay every page.
    // Until that is known, one of a second or more is assumed to be a clock. One under 50 ms is ignored, because the
    // page never looks stable while such a timer changes it. A timeout stays pending briefly after it has fired, since
    // a request that it starts takes a moment to be intercepted.
    public const string InstallScript = """
        (() => {
          const timers = new Map(), unfinished = new Map(), now = Date.now;
          const later = setTimeout.bind(window), every = setInterval.bind(window), stop = clearInterval.bind(window);
          const watch = (name, note) => window[name] = new Proxy(window[name], {
            apply(real, self, args) {
              const result = Reflect.apply(real, self, args);
              note(result, ...args);
              return result;
            },
          });
          const timerOf = (id, time) => ({ id, set: now(), delay: Math.min(Math.max(+time || 0, 0), 1e9) });
          const isLikeClock = timer => timer.delay < 50 || timer.delay >= 1000;
          const noteRepeat = (timer, maxSize) => {
            const size = timer.delay < 50 ? 0 : document.documentElement?.textContent.length ?? 0;
            timer.isIdle = maxSize === undefined ? isLikeClock(timer) : size <= maxSize;
            timer.maxSize = Math.max(size, maxSize ?? 0);
          };

          watch('setTimeout', (id, run, time) => {
            const timer = timerOf(id, time), key = `${timer.delay} ${run}`.slice(0, 200), last = unfinished.get(key);
            const setsItselfAgain = last && timers.has(last.id) && timer.set - last.set >= last.delay - 2;
            if (setsItselfAgain) noteRepeat(timer, last.maxSize);
            timers.set(id, timer);
            unfinished.set(key, timer);
            later(() => {
              if (unfinished.get(key) === timer) unfinished.delete(key);
              later(() => timers.delete(id), Math.min(timer.delay, 250));
            }, timer.delay);
          });
          watch('setInterval', (id, _, time) => {
            const timer = timerOf(id, time);
            timer.isIdle = isLikeClock(timer);
            if (timer.delay >= 50) timer.twin = every(() => noteRepeat(timer, timer.maxSize), timer.delay);
            timers.set(id, timer);
          });
          for (const name of ['clearTimeout', 'clearInterval'])
            watch(name, (_, id) => { stop(timers.get(id)?.twin); timers.delete(id); });

          const dueIn = ({ set, delay, twin }) => delay - (twin ? (now() - set) % delay : now() - set);
          window[Symbol.for('spiderhost')] = {
            later,
            now,
            hasTimer: (within, since) =>
              [...timers.values()].some(each => !each.isIdle && each.set >= since && dueIn(each) <= within),
          };
        })()
        """;

    /// <summary>
    /// An expression for the page's <c>now</c> and <c>hasTimer</c>, and a <c>later</c> that is not tracked.
    /// </summary>
    public const string Api = "window[Symbol.for('spiderhost')]";
}
