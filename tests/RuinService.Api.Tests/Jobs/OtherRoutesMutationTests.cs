using System.Net;
using System.Text.RegularExpressions;
using RuinService.Api.Replies;
using static RuinService.Api.Tests.Jobs.JobCalls;

namespace RuinService.Api.Tests.Jobs;

/// <summary>Seeded changes to requests for the routes that are no questions: batch, sweep, fit and jobs.</summary>
public sealed partial class OtherRoutesMutationTests : JobTestBase
{
    private static readonly string[] Strangers = ["0", "-1", "2.5", "1e999", "1e-320", "2147483648", "null", "true", "[]", "{}", "\"\"", "\"/\"", "\"/model\"", "\"/v1/batch\"", "", "'", "é", "%01"];

    [Theory]
    [InlineData("/v1/batch", "", $$"""{"requests":[{"route":"{{Route}}","request":{{Quick}} }]}""")]
    [InlineData("/v1/sweep", "", $$"""{"route":"{{Route}}","pointer":"/model/premiumRate","values":[1.5,2],"request":{{Quick}} }""")]
    [InlineData("/v1/claims/fit", "?column=2&threshold=1", "date,loss\n2020-01-13,1.5\n2020-02-14,2.25\n2020-03-15,3.5\n2020-04-16,1.1\n2020-05-17,9.75\n2020-06-18,4.2\n")]
    public async Task Post_MutatedRequest_IsAnsweredOrRefusedOnPurpose(string route, string query, string body)
    {
        HttpClient client = Start();
        var random = new Random(route.Length);
        (await client.CallAsync(HttpMethod.Post, route + query, body)).Expect(HttpStatusCode.OK);
        for (int round = 0; round < 80; round++)
        {
            (string sentQuery, string sentBody) = query.Length > 0 && round % 4 == 0 ? (Mutate(query, random), body) : (query, Mutate(body, random));
            AssertMeant(await client.CallAsync(HttpMethod.Post, route + sentQuery, sentBody), sentQuery + sentBody);
        }
    }

    [Fact]
    public async Task JobRoutes_WithMutatedAddressesAndHeaders_AnswerOrRefuseOnPurpose()
    {
        HttpClient client = Start("Jobs:MaxWait=00:00:00");
        var random = new Random(1);
        string id = (await client.SubmitAsync())["/v1/jobs/".Length..];
        for (int round = 0; round < 40; round++)
        {
            string job = $"/v1/jobs/{Mutate(id, random)}", page = $"/v1/jobs?{Mutate($"limit=2&after={id}", random)}";
            (string, string)[] headers = [("Prefer", Mutate("respond-async, wait=1", random)), ("Idempotency-Key", Mutate("17", random))];
            AssertMeant(await client.ReadAsync(job), job);
            AssertMeant(await client.ReadAsync($"{job}/result"), job);
            AssertMeant(await client.CancelAsync(job), job);
            AssertMeant(await client.ReadAsync(page), page);
            AssertMeant(await client.AskAsync(headers), string.Concat(headers));
        }
    }

    private static string Mutate(string text, Random random)
    {
        MatchCollection tokens = Token().Matches(text);
        Match token = tokens[random.Next(tokens.Count)];
        return text.Remove(token.Index, token.Length).Insert(token.Index, Strangers[random.Next(Strangers.Length)]);
    }

    private static void AssertMeant(Response reply, string sent) => Assert.True(
        reply.Status < HttpStatusCode.InternalServerError && !reply.Text.Contains("NaN", StringComparison.Ordinal) && !reply.Text.Contains(Refusal.Breakdown.Detail, StringComparison.Ordinal),
        $"{sent} gave {reply.Text}");

    [GeneratedRegex("""
        "[^"]*"|[\w.]+
        """)]
    private static partial Regex Token();
}
