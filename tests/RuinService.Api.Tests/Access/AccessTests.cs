using System.Net;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Options;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using RuinService.Api.Tests.Jobs;
using static RuinService.Api.Tests.Jobs.JobCalls;

namespace RuinService.Api.Tests.Access;

public sealed class AccessTests : JobTestBase
{
    private static readonly (string, string) Ann = ("X-Api-Key", "key-of-ann");

    [Fact]
    public async Task Request_WhereKeysAreSet_NeedsOneExceptForHealthAndDocumentation()
    {
        HttpClient client = Start("Auth:ApiKeys:ann=key-of-ann\n", "Auth:AllowAnonymous=true");

        AssertQuickAnswer(await client.AskAsync(Ann));
        foreach (string wrong in new[] { "", "key-of-an", "key-of-anne", "KEY-OF-ANN", "ann" })
        {
            (await client.AskAsync(("X-Api-Key", wrong))).Expect(HttpStatusCode.Unauthorized);
        }

        Assert.Equal("ApiKey", (await client.AskAsync()).Expect(HttpStatusCode.Unauthorized).Header("WWW-Authenticate"));
        foreach (string guarded in new[] { "/metrics", "/v1/jobs", "/V1/JOBS/" })
        {
            (await client.ReadAsync(guarded)).Expect(HttpStatusCode.Unauthorized);
            (await client.ReadAsync(guarded, Ann)).Expect(HttpStatusCode.OK);
        }

        foreach (string open in new[] { "/health/live", "/health/ready", "/swagger/index.html" })
        {
            (await client.ReadAsync(open)).Expect(HttpStatusCode.OK);
        }

        JsonNode document = (await client.ReadAsync("/swagger/v1/swagger.json")).Json;
        Assert.Equal("X-Api-Key", (string)document["components"]["securitySchemes"]["ApiKey"]["name"]);
        Assert.Equal("""[{"ApiKey":[]},{"Bearer":[]}]""", document["security"].ToJsonString());
    }

    [Fact]
    public async Task Request_PastTheRateLimit_IsRefusedForThatCallerOnly()
    {
        HttpClient client = Start("Auth:ApiKeys:ann=key-of-ann", "Auth:ApiKeys:bob=key-of-bob", "RateLimit:Requests=2", "RateLimit:Window=01:00:00");
        AssertQuickAnswer(await client.AskAsync(Ann));
        AssertQuickAnswer(await client.AskAsync(Ann));

        Assert.Equal("3600", (await client.AskAsync(Ann)).Expect(HttpStatusCode.TooManyRequests).Header("Retry-After"));

        AssertQuickAnswer(await client.AskAsync(("X-Api-Key", "key-of-bob")));
        (await client.ReadAsync("/health/live", Ann)).Expect(HttpStatusCode.OK);
    }

    [Fact]
    public async Task Request_InTheNextWindow_IsAdmittedAgain()
    {
        HttpClient client = Start("RateLimit:Requests=1");

        await Eventually.ReadsAsync(() => Task.WhenAll(client.AskAsync(), client.AskAsync()), pair => pair.Any(reply => reply.Status == HttpStatusCode.TooManyRequests));

        AssertQuickAnswer(await Eventually.ReadsAsync(() => client.AskAsync(), reply => reply.Status != HttpStatusCode.TooManyRequests));
    }

    [Fact]
    public async Task Token_IsAcceptedOnlyFromTheAuthorityForThisAudienceAndInTime()
    {
        using RSA genuine = RSA.Create(2048), other = RSA.Create(2048);
        JsonWebKey published = JsonWebKeyConverter.ConvertFromRSASecurityKey(new RsaSecurityKey(genuine.ExportParameters(false)));
        await using WebApplication authority = await LoopbackServer.StartAsync(context => context.Request.Path == "/keys"
            ? context.Response.WriteAsJsonAsync(new { keys = new[] { new { kty = "RSA", kid = "1", n = published.N, e = published.E } } })
            : context.Response.WriteAsJsonAsync(new { issuer = $"http://{context.Request.Host}", jwks_uri = $"http://{context.Request.Host}/keys" }));
        string issuer = authority.Urls.Single();
        HttpClient client = Start($"Auth:Authority={issuer}", "Auth:Audience=ruin", "Auth:ApiKeys:ann=key-of-ann");

        (string, string) Token(Action<SecurityTokenDescriptor> change)
        {
            var token = new SecurityTokenDescriptor
            {
                Issuer = issuer,
                Audience = "ruin",
                Claims = new Dictionary<string, object> { ["sub"] = "ann" },
                NotBefore = DateTime.UtcNow.AddHours(-2),
                SigningCredentials = Signer(genuine),
            };
            change(token);
            return ("Authorization", $"Bearer {new JsonWebTokenHandler().CreateToken(token)}");
        }

        string job = await client.SubmitAsync(headers: Token(_ => { }));
        (await client.ReadAsync(job, Token(_ => { }))).Expect(HttpStatusCode.OK);
        (await client.ReadAsync(job, Token(token => token.Claims["sub"] = "bob"))).Expect(HttpStatusCode.NotFound);
        (await client.ReadAsync(job, Ann)).Expect(HttpStatusCode.NotFound);

        (string, string)[] refused =
        [
            Token(token => token.Audience = "another"),
            Token(token => token.Issuer = $"{issuer}/another"),
            Token(token => token.Expires = DateTime.UtcNow.AddHours(-1)),
            Token(token => token.SigningCredentials = Signer(other)),
            Token(token => token.SigningCredentials = null),
            Token(token => token.Claims.Clear()),
            ("Authorization", "Bearer not.a.token"),
        ];
        foreach ((string, string) header in refused)
        {
            Assert.Equal("ApiKey, Bearer", (await client.AskAsync(header)).Expect(HttpStatusCode.Unauthorized).Header("WWW-Authenticate"));
        }
    }

    [Fact]
    public async Task Token_WhileTheAuthorityFails_IsRefusedAndKeysStillWork()
    {
        await using WebApplication authority = await LoopbackServer.StartAsync(context => context.Response.WriteAsync("Out of order"));
        HttpClient client = Start($"Auth:Authority={authority.Urls.Single()}", "Auth:Audience=ruin", "Auth:ApiKeys:ann=key-of-ann");

        (await client.AskAsync(("Authorization", $"Bearer {new JsonWebTokenHandler().CreateToken("""{"sub":"ann"}""")}"))).Expect(HttpStatusCode.Unauthorized);

        AssertQuickAnswer(await client.AskAsync(Ann));
    }

    [Theory]
    [InlineData("Auth:ApiKeys:ann is empty", "Auth:ApiKeys:ann= ")]
    [InlineData("the same key", "Auth:ApiKeys:ann=hush", "Auth:ApiKeys:bob=hush")]
    [InlineData("needs Auth:Audience", "Auth:Authority=http://127.0.0.1:1")]
    [InlineData("must be an https address", "Auth:Authority=nowhere", "Auth:Audience=ruin")]
    [InlineData("Auth:ApiKeys:<name>", "Auth:ApiKeys=hush")]
    [InlineData("ConnectionStrings:Jobs", "ConnectionStrings:Jobs=postgres://ruin:hush@127.0.0.1/ruin")]
    public void Start_WithAnUnsafeSetting_FailsWithoutQuotingASecret(string reason, params string[] settings)
    {
        var fault = Assert.Throws<OptionsValidationException>(() => Start(settings));

        Assert.Contains(reason, fault.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("hush", fault.ToString(), StringComparison.Ordinal);
    }

    private static SigningCredentials Signer(RSA key) => new(new RsaSecurityKey(key) { KeyId = "1" }, SecurityAlgorithms.RsaSha256);
}
