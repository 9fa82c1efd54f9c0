using Microsoft.Extensions.Options;

namespace RuinService.Api.Hosting;

internal static class SettingFaults
{
    /// <summary>What stops the service from starting. The reason must quote no secret.</summary>
    public static OptionsValidationException Of(string reason) => new(Options.DefaultName, typeof(IConfiguration), [reason]);

    /// <summary>Has a faulty setting end the process with its message and exit code 1, in place of an abort and a core dump.</summary>
    public static void ExitOnFault() => AppDomain.CurrentDomain.UnhandledException += (_, crash) =>
    {
        if (crash.ExceptionObject is Exception failure && failure.GetBaseException() is OptionsValidationException fault)
        {
            Console.Error.WriteLine(string.Join(Environment.NewLine, fault.Failures));
            Environment.Exit(1);
        }
    };
}
