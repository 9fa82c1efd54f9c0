using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace RuinService.Api.Tests.Processes;

/// <summary>The built service in a process of its own, with all that it writes.</summary>
internal sealed partial class ServiceProcess : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string?> _lines = new();

    /// <param name="environment">Variables as NAME=value, and arguments, which begin with two dashes.</param>
    public ServiceProcess(params string[] environment)
    {
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var start = new ProcessStartInfo(dotnet, [typeof(Program).Assembly.Location])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = AppContext.BaseDirectory,
        };
        start.Environment.Remove("ASPNETCORE_URLS");
        start.Environment.Remove("ASPNETCORE_HTTP_PORTS");
        foreach (string setting in environment)
        {
            if (setting.StartsWith("--", StringComparison.Ordinal))
            {
                start.ArgumentList.Add(setting);
            }
            else
            {
                string[] parts = setting.Split('=', 2);
                start.Environment[parts[0]] = parts[1];
            }
        }

        _process = new Process { StartInfo = start };
        _process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data);
        _process.ErrorDataReceived += (_, line) => _lines.Enqueue(line.Data);
        _process.Start();
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public HttpClient Client { get; } = new() { Timeout = Eventually.Deadline };

    public string Output => string.Join('\n', _lines);

    /// <summary>Starts the service on a free loopback port, and waits until it listens.</summary>
    public static async Task<ServiceProcess> StartAsync(params string[] environment)
    {
        var service = new ServiceProcess(["--urls=http://127.0.0.1:0", .. environment]);
        try
        {
            await Eventually.HoldsAsync(() => service._process.HasExited || Address().IsMatch(service.Output));
            Assert.False(service._process.HasExited, service.Output);
            service.Client.BaseAddress = new Uri(Address().Match(service.Output).Value);
            return service;
        }
        catch
        {
            service.Dispose();
            throw;
        }
    }

    /// <summary>Sends SIGKILL.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    /// <summary>Sends SIGTERM, and gives the exit code.</summary>
    public async Task<int> TerminateAsync()
    {
        await Command.RunAsync("sh", "-c", $"kill -TERM {_process.Id.ToString(CultureInfo.InvariantCulture)}");
        return await ExitCodeAsync();
    }

    public async Task<int> ExitCodeAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(Eventually.Deadline);
        return _process.ExitCode;
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
        Client.Dispose();
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:[1-9]\d*", RegexOptions.None)]
    private static partial Regex Address();
}
