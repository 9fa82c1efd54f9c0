using Microsoft.Extensions.Options;

namespace RuinService.Api.Hosting;

internal static class SettingFaults
{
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
