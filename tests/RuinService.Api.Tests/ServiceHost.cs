using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.DependencyInjection;

namespace RuinService.Api.Tests;

/// <summary>The service in memory, with no warm-up, no log and a deadline that a slow machine meets. Use it as a class fixture, or make one with other settings or services.</summary>
public sealed class ServiceHost : WebApplicationFactory<Program>
{
    private readonly Lazy<HttpClient> _client;

    public ServiceHost() => _client = new(() =>
    {
        HttpClient client = CreateClient(new WebApplicationFactoryClientOptions { AllowAutoRedirect = false });
        client.Timeout = Timeout.InfiniteTimeSpan;
        return client;
    });

    public Dictionary<string, string> Settings { get; } = new()
    {
        ["WarmUp:Enabled"] = "false",
        ["Jobs:DataDirectory"] = Path.Combine(Path.GetTempPath(), $"ruin-{Guid.NewGuid():N}"),
        ["Queue:Deadline"] = "00:10:00",
        ["Serilog:MinimumLevel:Default"] = "Fatal",
        ["Serilog:MinimumLevel:Override:Microsoft.AspNetCore"] = "Fatal",
    };

    /// <summary>Runs after the service's own registrations.</summary>
    public Action<IServiceCollection> Configure { get; init; } = _ => { };

    public HttpClient Client => _client.Value;

    public Task<Response> PostAsync(string route, JsonNode body, params (string Name, string Value)[] headers) => PostAsync(route, body.ToJsonString(), headers);

    public Task<Response> PostAsync(string route, string json, params (string Name, string Value)[] headers) =>
        SendAsync(HttpMethod.Post, route, new StringContent(json, Encoding.UTF8, "application/json"), headers);

    public Task<Response> GetAsync(string route, params (string Name, string Value)[] headers) => SendAsync(HttpMethod.Get, route, null, headers);

    public async Task<Response> SendAsync(HttpMethod method, string route, HttpContent? content, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(method, route) { Content = content };
        foreach (var (name, value) in headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        HttpResponseMessage message = await Client.SendAsync(request);
        return new Response(message, await message.Content.ReadAsStringAsync());
    }

    protected override void ConfigureWebHost(IWebHostBuilder builder)
    {
        foreach (var (key, value) in Settings)
        {
            builder.UseSetting(key, value);
        }

        builder.ConfigureTestServices(Configure);
    }
}

public sealed record Response(HttpResponseMessage Message, string Text)
{
    public HttpStatusCode Status => Message.StatusCode;

    public string? MediaType => Message.Content.Headers.ContentType?.MediaType;

    public JsonNode Json => field ??= JsonNode.Parse(Text);

    /// <summary>The reason under each JSON path of a 400.</summary>
    public Dictionary<string, string> Faults => Expect(HttpStatusCode.BadRequest).Json["errors"].AsObject().ToDictionary(fault => fault.Key, fault => (string)fault.Value[0]);

    public string? Header(string name) => Message.Headers.TryGetValues(name, out var values) ? string.Join(", ", values) : null;

    /// <summary>Asserts the status, and that a refusal is a problem document.</summary>
    public Response Expect(HttpStatusCode status)
    {
        Assert.True(Status == status, $"Expected {(int)status}, but got {(int)Status}: {Text[..Math.Min(Text.Length, 600)]}");
        if ((int)status >= 400)
        {
            Assert.Equal("application/problem+json", MediaType);
            Assert.Equal((int)status, (int)Json["status"]);
        }

        return this;
    }
}
