using System.Net;

namespace RuinService.Api.Tests.Snapshots;

public sealed class OpenApiSnapshotTests(ServiceHost host) : IClassFixture<ServiceHost>
{
    private const string Regenerate = "UPDATE_SNAPSHOTS=1 dotnet test tests/RuinService.Api.Tests --filter OpenApiSnapshot";

    [Fact]
    public async Task Document_IsTheCommittedSnapshot()
    {
        string path = Checkout.Path("docs/openapi.json");
        string served = (await host.GetAsync("/swagger/v1/swagger.json")).Expect(HttpStatusCode.OK).Text.Replace(@"\r\n", @"\n", StringComparison.Ordinal).ReplaceLineEndings("\n") + "\n";
        if (Environment.GetEnvironmentVariable("UPDATE_SNAPSHOTS") == "1")
        {
            await File.WriteAllTextAsync(path, served);
        }

        string committed = await File.ReadAllTextAsync(path);
        int line = committed.AsSpan(0, committed.AsSpan().CommonPrefixLength(served)).Count('\n') + 1;
        Assert.True(committed == served, $"The document differs from docs/openapi.json from line {line}. If that is meant, run `{Regenerate}` and review the diff for breaking changes.");
    }
}
