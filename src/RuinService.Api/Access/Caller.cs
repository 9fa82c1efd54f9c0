using System.Security.Claims;
using Microsoft.AspNetCore.Http.Features;

namespace RuinService.Api.Access;

/// <summary>Who is asking.</summary>
/// <param name="Name">Stored as the owner of jobs, so its form must not change. Never a secret.</param>
internal sealed record Caller(string Name)
{
    public static Caller Anonymous { get; } = new("anonymous");

    // Settings ignore case, so a name may come back spelled otherwise from another source.
    public static Caller WithKey(string name) => new($"key:{name.ToLowerInvariant()}");

    /// <summary>The token's subject, or for a machine's token without one its client; null if it names nobody.</summary>
    public static Caller? WithToken(ClaimsPrincipal token) =>
        token.FindFirstValue("sub") is { Length: > 0 } subject ? new Caller($"token:{subject}")
        : token.FindFirstValue("client_id") is { Length: > 0 } client ? new Caller($"client:{client}")
        : null;

    public static Caller Of(HttpContext context) => context.Features.GetRequiredFeature<Caller>();
}
