using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace RuinService.Api.Jobs.Scheduling;

/// <summary>Runs work on a thread of its own that gives way to the threads answering plain requests.</summary>
internal static class JobThread
{
    // Under contention a thread of this niceness gets a third of the time that an ordinary one does.
    private const int Niceness = 5;

    // On Linux a new thread inherits its maker's niceness for good, and completing a task can make a thread for the pool.
    // So the task is completed by an ordinary thread that waits for the lowered one.
    public static Task<T> RunAsync<T>(Func<T> work) =>
        Task.Factory.StartNew(
            () => RunLowered(work), CancellationToken.None, TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously, TaskScheduler.Default);

    private static T RunLowered<T>(Func<T> work)
    {
        T outcome = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(() =>
        {
            try
            {
                LowerPriority();
                outcome = work();
            }
            catch (Exception thrown)
            {
                failure = ExceptionDispatchInfo.Capture(thrown);
            }
        })
        { IsBackground = true, Name = "Job" };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return outcome;
    }

    private static void LowerPriority()
    {
        if (OperatingSystem.IsLinux())
        {
            // Thread.Priority does nothing on Linux, where niceness belongs to the thread. If this fails the job still runs.
            _ = Nice(Niceness);
        }
        else
        {
            Thread.CurrentThread.Priority = ThreadPriority.BelowNormal;
        }
    }

    [DllImport("libc", EntryPoint = "nice")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Nice(int increment);
}
