using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Options;
using RuinService.Api.Hosting;

namespace RuinService.Api.Access;

/// <summary>Keeps a service without credentials on loopback.</summary>
/// <remarks>
/// It looks at each socket just before Kestrel binds it, so it holds however the address was configured, also on a reload,
/// and the port is never open even for a moment.
/// </remarks>
internal sealed class ListeningGuard(IOptions<AuthOptions> auth) : IPostConfigureOptions<SocketTransportOptions>
{
    public void PostConfigure(string? name, SocketTransportOptions options)
    {
        Func<EndPoint, Socket> bind = options.CreateBoundListenSocket;
        options.CreateBoundListenSocket = endpoint => Allows(auth.Value, endpoint) ? bind(endpoint) : throw Refusal(endpoint);
    }

    public static bool Allows(AuthOptions auth, EndPoint endpoint) =>
        auth.HasCredentials || auth.AllowAnonymous || endpoint is UnixDomainSocketEndPoint || (endpoint is IPEndPoint { Address: var address } && IPAddress.IsLoopback(address));

    private static OptionsValidationException Refusal(EndPoint endpoint) => SettingFaults.Of(
        $"Refusing to listen on {endpoint} with no credentials configured. Set Auth:ApiKeys:<name> or Auth:Authority, listen on loopback, or set Auth:AllowAnonymous to true.");
}
