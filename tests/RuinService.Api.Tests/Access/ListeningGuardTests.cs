using System.Net;
using RuinService.Api.Access;
using RuinService.Api.Tests.Processes;

namespace RuinService.Api.Tests.Access;

public sealed class ListeningGuardTests
{
    [Theory]
    [InlineData("--urls=http://127.0.0.1:0;http://0.0.0.0:0")]
    [InlineData("ASPNETCORE_URLS=http://*:0")]
    [InlineData("ASPNETCORE_HTTP_PORTS=0")]
    [InlineData("Kestrel__Endpoints__Public__Url=http://0.0.0.0:0")]
    public async Task Start_BeyondLoopbackWithoutCredentials_ExitsAndSaysWhatToSet(string address)
    {
        using var data = new ScratchDirectory();
        using var service = new ServiceProcess(address, "WarmUp__Enabled=false", $"Jobs__DataDirectory={data.Path}");

        Assert.Equal(1, await service.ExitCodeAsync());
        Assert.Contains("Auth:AllowAnonymous", service.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("127.0.0.1", true)]
    [InlineData("127.8.9.10", true)]
    [InlineData("::1", true)]
    [InlineData("0.0.0.0", false)]
    [InlineData("::", false)]
    [InlineData("192.0.2.1", false)]
    public void Allows_AnyAddressWithCredentialsOrLeave_AndOtherwiseLoopbackOnly(string address, bool loopback)
    {
        var endpoint = new IPEndPoint(IPAddress.Parse(address), 80);

        Assert.Equal(loopback, ListeningGuard.Allows(new AuthOptions(), endpoint));
        Assert.True(ListeningGuard.Allows(new AuthOptions { AllowAnonymous = true }, endpoint));
        Assert.True(ListeningGuard.Allows(new AuthOptions { ApiKeys = { ["ann"] = "key" } }, endpoint));
        Assert.True(ListeningGuard.Allows(new AuthOptions { Authority = "http://127.0.0.1" }, endpoint));
    }
}
