using Dapper;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using RuinService.Api.Calculations;
using RuinService.Api.Jobs.Storage;

namespace RuinService.Api.Tests.Jobs;

/// <summary>Services in memory that share one data directory and one <see cref="HeldOperation"/>.</summary>
public abstract class JobTestBase : IAsyncLifetime
{
    private readonly List<ServiceHost> _hosts = [];

    private protected ScratchDirectory Data { get; } = new();

    private protected HeldOperation Held { get; } = new();

    private protected SkippingClock Clock { get; } = new();

    private protected string JobsFile => Path.Combine(Data.Path, SqliteJobDatabase.JobsFile);

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        foreach (ServiceHost host in _hosts)
        {
            await host.DisposeAsync();
        }

        Held.Dispose();
        Data.Dispose();
    }

    /// <param name="settings">Each as key=value.</param>
    private protected ServiceHost Host(params string[] settings)
    {
        var host = new ServiceHost { Settings = { ["Jobs:DataDirectory"] = Data.Path }, Configure = services => services.AddSingleton<Operation>(Held).AddSingleton<TimeProvider>(Clock) };
        Array.ForEach(settings, setting => host.Settings[setting.Split('=')[0]] = setting.Split('=', 2)[1]);
        _hosts.Add(host);
        return host;
    }

    private protected HttpClient Start(params string[] settings) => Host(settings).Client;

    private protected long Sql(string statement, string file = SqliteJobDatabase.JobsFile)
    {
        using var connection = new SqliteConnection($"Data Source={Path.Combine(Data.Path, file)};Pooling=false");
        return connection.ExecuteScalar<long>(statement);
    }

    /// <summary>The real time, which a test can move on.</summary>
    private protected sealed class SkippingClock : TimeProvider
    {
        public TimeSpan Skipped { get; set; }

        public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Skipped;

        public override long GetTimestamp() => base.GetTimestamp() + (long)(Skipped.TotalSeconds * TimestampFrequency);
    }
}
