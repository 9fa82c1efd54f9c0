using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace RuinService.Api.Tests.Jobs;

/// <summary>What a caller does with jobs, for a service in memory or in a process alike.</summary>
internal static class JobCalls
{
    public const string Route = "/v1/cramer-lundberg/ruin-probability";
    public const string Model = """{"premiumRate":1.5,"claimRate":1,"claimSize":{"type":"exponential","rate":1}}""";
    public const string Quick = $$"""{"model":{{Model}},"surplus":[0,1,5]}""";

    public static readonly (string, string) Async = ("Prefer", "respond-async");

    public static async Task<Response> CallAsync(this HttpClient client, HttpMethod method, string route, string? body, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(method, route) { Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json") };
        Array.ForEach(headers, header => request.Headers.TryAddWithoutValidation(header.Name, header.Value));
        HttpResponseMessage message = await client.SendAsync(request);
        return new Response(message, await message.Content.ReadAsStringAsync());
    }

    public static Task<Response> ReadAsync(this HttpClient client, string route, params (string, string)[] headers) => client.CallAsync(HttpMethod.Get, route, null, headers);

    public static Task<Response> AskAsync(this HttpClient client, params (string, string)[] headers) => client.CallAsync(HttpMethod.Post, Route, Quick, headers);

    public static Task<Response> CancelAsync(this HttpClient client, string job, params (string, string)[] headers) => client.CallAsync(HttpMethod.Delete, job, null, headers);

    /// <summary>The address of the new job.</summary>
    public static async Task<string> SubmitAsync(this HttpClient client, string body = Quick, string route = Route, params (string, string)[] headers) =>
        (await client.CallAsync(HttpMethod.Post, route, body, [Async, .. headers])).Expect(HttpStatusCode.Accepted).Header("Location");

    /// <summary>Waits for a status, through any 503, and fails at once if the job ends otherwise.</summary>
    public static async Task<JsonNode> AwaitAsync(this HttpClient client, string job, string status, double progress = 0)
    {
        Response seen = await Eventually.ReadsAsync(
            () => client.ReadAsync(job),
            reply => reply.Status != HttpStatusCode.ServiceUnavailable
                && (reply.Expect(HttpStatusCode.OK).Json["finishedAt"] is not null || ((string)reply.Json["status"] == status && (double)reply.Json["progress"] >= progress)));
        Assert.True((string)seen.Json["status"] == status, $"Expected {status}: {seen.Text}");
        return seen.Json;
    }

    /// <summary>Holds the answer to <see cref="Quick"/> against the closed form ψ(u) = (2/3)·e^(−u/3).</summary>
    public static void AssertQuickAnswer(Response answer) =>
        Assert.Equal(2.0 / 3 * Math.Exp(-5.0 / 3), (double)answer.Expect(HttpStatusCode.OK).Json["curves"][0]["values"][2], 1e-9);
}
