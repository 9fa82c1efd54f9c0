using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace RuinService.Api.Tests;

/// <summary>Polls, with a deadline so generous that only a fault misses it.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Deadline = TimeSpan.FromMinutes(4);

    public static async Task<T> ReadsAsync<T>(Func<Task<T>> read, Func<T, bool> wanted, [CallerArgumentExpression(nameof(wanted))] string what = "")
    {
        var clock = Stopwatch.StartNew();
        while (true)
        {
            T seen = await read();
            if (wanted(seen))
            {
                return seen;
            }

            if (clock.Elapsed > Deadline)
            {
                Assert.Fail($"Waited in vain for {what}; last saw {(seen is Response reply ? reply.Text : seen)}");
            }

            await Task.Delay(100);
        }
    }

    public static Task HoldsAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        ReadsAsync(() => Task.FromResult(condition()), holds => holds, what);
}
