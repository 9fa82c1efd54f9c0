using System.Net;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.AspNetCore.Authorization;
using Microsoft.Extensions.Options;
using Microsoft.Extensions.Primitives;
using RuinService.Api.Replies;
using static System.FormattableString;

namespace RuinService.Api.Access;

/// <summary>Names the caller and counts the request, before its body is read. Only routes marked anonymous are exempt.</summary>
/// <remarks>
/// The framework's authentication builds a service scope and a handler for each request, which a pricing loop would feel.
/// So only bearer tokens go through it.
/// </remarks>
internal sealed class AccessMiddleware(IOptions<AuthOptions> auth, IOptions<RateLimitOptions> rate) : IDisposable
{
    private readonly AuthOptions _auth = auth.Value;
    private readonly ApiKeys _keys = new(auth.Value.ApiKeys);
    private readonly PartitionedRateLimiter<Account> _limiter = CreateLimiter(rate.Value);

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null)
        {
            return next(context);
        }

        return !_auth.HasCredentials ? AdmitAsync(context, next, Caller.Anonymous)
            : context.Request.Headers.TryGetValue(ApiKeys.Header, out StringValues key) && _keys.Find(key.ToString()) is Caller caller ? AdmitAsync(context, next, caller)
            : AdmitTokenAsync(context, next);
    }

    public void Dispose() => _limiter.Dispose();

    private static PartitionedRateLimiter<Account> CreateLimiter(RateLimitOptions rate)
    {
        var window = new FixedWindowRateLimiterOptions { PermitLimit = rate.Requests, Window = rate.Window, AutoReplenishment = false };
        Func<Account, RateLimiter> create = _ => new FixedWindowRateLimiter(window);
        return PartitionedRateLimiter.Create<Account, Account>(account => new RateLimitPartition<Account>(account, create));
    }

    private async Task AdmitTokenAsync(HttpContext context, RequestDelegate next)
    {
        if (_auth.AcceptsTokens
            && await context.AuthenticateAsync(JwtBearerDefaults.AuthenticationScheme) is { Principal: { } token }
            && Caller.WithToken(token) is Caller caller)
        {
            await AdmitAsync(context, next, caller);
            return;
        }

        (string Scheme, string Advice, bool Offered)[] ways =
        [
            ("ApiKey", $"a valid key in the header {ApiKeys.Header}", _auth.ApiKeys.Count > 0),
            ("Bearer", "a valid token as \"Authorization: Bearer <token>\"", _auth.AcceptsTokens),
        ];
        ways = Array.FindAll(ways, way => way.Offered);
        context.Response.Headers.WWWAuthenticate = Array.ConvertAll(ways, way => way.Scheme);
        await ReplyWriter.RefuseAsync(context, Refusal.Of(StatusCodes.Status401Unauthorized, $"Send {string.Join(", or ", ways.Select(way => way.Advice))}."));
    }

    private Task AdmitAsync(HttpContext context, RequestDelegate next, Caller caller)
    {
        using RateLimitLease lease = _limiter.AttemptAcquire(new Account(caller.Name, _auth.HasCredentials ? null : context.Connection.RemoteIpAddress));
        if (lease.IsAcquired)
        {
            context.Features.Set(caller);
            return next(context);
        }

        Refusal refusal = Refusal.Of(
            StatusCodes.Status429TooManyRequests,
            Invariant($"Too many requests; the limit is {rate.Value.Requests} in {rate.Value.Window.TotalSeconds} s for each caller (setting RateLimit:Requests)."));
        return ReplyWriter.RefuseAsync(context, refusal with { RetryAfter = rate.Value.Window });
    }

    // Anonymous callers are told apart by their address.
    private readonly record struct Account(string Caller, IPAddress? Address);
}
