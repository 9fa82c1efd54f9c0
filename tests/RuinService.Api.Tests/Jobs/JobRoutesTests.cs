using System.Net;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using RuinService.Api.Calculations;
using RuinService.Api.Jobs;
using RuinService.Api.Questions;
using RuinService.Api.Replies;
using static RuinService.Api.Tests.Jobs.JobCalls;

namespace RuinService.Api.Tests.Jobs;

public sealed class JobRoutesTests : JobTestBase
{
    private static readonly (string, string) Key = ("Idempotency-Key", "order-17");

    [Fact]
    public async Task Result_EveryQuestionAndFormat_IsThePlainReply()
    {
        ServiceHost host = Host();
        foreach (QuestionOperation question in host.Services.GetRequiredService<Catalogue>().Operations.OfType<QuestionOperation>().Where(operation => operation.Group == "markov-modulated"))
        {
            await AssertSameAsPlainAsync(host, question.Route, question.Example().ToJsonString());
        }
    }

    [Theory]
    [InlineData("/v1/batch", $$"""{"requests":[{"route":"{{Route}}","request":{{Quick}} },{"route":"{{Route}}","request":{} }]}""", "application/json")]
    [InlineData("/v1/sweep", $$"""{"route":"{{Route}}","request":{{Quick}},"pointer":"/model/premiumRate","values":[1.5,2]}""", "application/json")]
    [InlineData("/v1/claims/fit?column=loss&threshold=1", "policy,loss\n7,1.5\n8,2.25\n9,3.5\n10,1.1\n11,9.75\n12,4.2\n13,1.9\n14,2.8\n15,17.5\n16,1.3\n", "text/csv")]
    public Task Result_OfABatchSweepOrFit_IsThePlainReply(string route, string body, string contentType) => AssertSameAsPlainAsync(Host(), route, body, contentType);

    [Fact]
    public async Task Result_OfAnUnanswerableRequest_IsThePlainProblem()
    {
        HttpClient client = Start();
        const string route = "/v1/cramer-lundberg/capital";
        const string body = """{"model":{"premiumRate":0.5,"claimRate":1,"claimSize":{"type":"exponential","rate":1}},"targets":[0.01]}""";
        Response plain = (await client.CallAsync(HttpMethod.Post, route, body)).Expect(HttpStatusCode.UnprocessableEntity);

        string job = await client.SubmitAsync(body, route);

        Assert.Equal(422, (int)(await client.AwaitAsync(job, "failed"))["resultStatus"]);
        Assert.Equal(plain.Text, (await client.ReadAsync($"{job}/result", ("Accept", "text/csv"))).Expect(plain.Status).Text);
    }

    [Fact]
    public async Task Submit_FaultyRequest_IsRefusedAtOnceAndStoresNothing()
    {
        Response refused = await Start().CallAsync(HttpMethod.Post, Route, Quick.Replace("1.5", "-1", StringComparison.Ordinal), Async);

        Assert.Contains("model.premiumRate", refused.Faults.Keys);
        Assert.Empty(Directory.GetFileSystemEntries(Data.Path));
    }

    [Fact]
    public async Task Submit_WithWait_HoldsThe202UntilTheJobEndsOrTheWaitDoes()
    {
        HttpClient client = Start("Jobs:MaxWait=00:04:00");

        Response quick = await client.AskAsync(("Prefer", "respond-async, wait=240"));
        Response slow = await client.CallAsync(HttpMethod.Post, HeldOperation.Path, "{}", ("Prefer", "respond-async, wait=1"));

        Assert.Equal("succeeded", (string)quick.Expect(HttpStatusCode.Accepted).Json["status"]);
        Assert.Null(slow.Expect(HttpStatusCode.Accepted).Json["finishedAt"]);
        AssertQuickAnswer(await client.ReadAsync($"{quick.Header("Location")}/result"));
        AssertQuickAnswer(await client.AskAsync(("Prefer", "wait=5")));
    }

    [Theory]
    [InlineData("respond-async", true, 0)]
    [InlineData("return=minimal, Respond-Async ,wait = 7", true, 7)]
    [InlineData("respond-async; wait=\"3\", wait=9", true, 3)]
    [InlineData("respond-async, wait=-1, wait=1e999, wait=99999999999999999999, =,", true, 0)]
    [InlineData("not-respond-async", false, 0)]
    public void Parse_Prefer_IgnoresWhatItDoesNotUnderstand(string header, bool respondAsync, int wait) =>
        Assert.Equal(new Preference(respondAsync, TimeSpan.FromSeconds(wait)), Preference.Parse(header));

    [Fact]
    public async Task Submit_OneIdempotencyKey_GivesOneJobAndRefusesAnotherBody()
    {
        HttpClient[] clients = [Start(), Start()];

        string[] jobs = await Task.WhenAll(Enumerable.Range(0, 8).Select(i => clients[i % 2].SubmitAsync(headers: Key)));
        await clients[0].AwaitAsync(Assert.Single(jobs.Distinct()), "succeeded");

        Assert.Equal(jobs[0], await clients[1].SubmitAsync(headers: Key));
        (await clients[0].CallAsync(HttpMethod.Post, Route, Quick.Replace("1.5", "1.6", StringComparison.Ordinal), Async, Key)).Expect(HttpStatusCode.UnprocessableEntity);
        (await clients[0].CallAsync(HttpMethod.Post, "/v1/cramer-lundberg/approximations", Quick, Async, Key)).Expect(HttpStatusCode.UnprocessableEntity);
        Assert.Contains("Idempotency-Key", (await clients[0].AskAsync(Async, ("Idempotency-Key", new string('k', 256)))).Faults.Keys);
        Assert.Equal(1, Sql("SELECT COUNT(*) FROM ruin_jobs"));
    }

    [Fact]
    public async Task Jobs_OfAnotherCaller_DoNotExist()
    {
        HttpClient client = Start("Auth:ApiKeys:ann=key-of-ann", "Auth:ApiKeys:bob=key-of-bob");
        (string, string) ann = ("X-Api-Key", "key-of-ann"), bob = ("X-Api-Key", "key-of-bob");
        string job = await client.SubmitAsync("{}", HeldOperation.Path, ann, Key);

        (await client.CancelAsync(job, bob)).Expect(HttpStatusCode.NotFound);
        Held.Release();
        await Eventually.ReadsAsync(() => client.ReadAsync($"{job}/result", ann), result => result.Status == HttpStatusCode.OK);

        (await client.ReadAsync(job, bob)).Expect(HttpStatusCode.NotFound);
        (await client.ReadAsync($"{job}/result", bob)).Expect(HttpStatusCode.NotFound);
        Assert.Empty((await client.ReadAsync("/v1/jobs", bob)).Json["items"].AsArray());
        Assert.NotEqual(job, await client.SubmitAsync(Quick, Route, bob, Key));
    }

    [Fact]
    public async Task Cancel_RunningAndQueuedJobs_StopsOneAndNeverStartsTheOther()
    {
        HttpClient client = Start("Jobs:Concurrency=1");
        string running = await client.SubmitAsync("{}", HeldOperation.Path);
        Assert.Equal(0.5, (double)(await client.AwaitAsync(running, "running", progress: 0.1))["progress"]);
        string queued = await client.SubmitAsync("{}", HeldOperation.Path);
        Assert.NotNull((await client.ReadAsync($"{running}/result")).Expect(HttpStatusCode.Conflict).Header("Retry-After"));

        foreach (string job in new[] { queued, running, running })
        {
            Assert.Equal("cancelled", (string)(await client.CancelAsync(job)).Expect(HttpStatusCode.OK).Json["status"]);
        }

        string later = await client.SubmitAsync();
        await client.AwaitAsync(later, "succeeded");
        Assert.Equal((1, 1), (Held.Started, Held.Ended));
        Assert.Null((await client.ReadAsync($"{running}/result")).Expect(HttpStatusCode.Conflict).Header("Retry-After"));
        Assert.Equal("succeeded", (string)(await client.CancelAsync(later)).Json["status"]);
        Assert.Equal(0, Sql("SELECT COUNT(*) FROM ruin_job_requests"));
    }

    [Fact]
    public async Task Submit_WhileJobsFillEverySlotAndTheQueue_IsRefusedButPlainRequestsAreNot()
    {
        HttpClient client = Start("Jobs:Concurrency=1", "Jobs:MaxQueued=2", "Queue:Workers=1");
        await client.AwaitAsync(await client.SubmitAsync("{}", HeldOperation.Path), "running");
        string queued = await client.SubmitAsync(headers: Key);

        Assert.NotNull((await client.AskAsync(Async)).Expect(HttpStatusCode.TooManyRequests).Header("Retry-After"));
        Assert.Equal(queued, await client.SubmitAsync(headers: Key));
        AssertQuickAnswer(await client.AskAsync());

        Held.Release();
        await client.AwaitAsync(queued, "succeeded");
        await client.SubmitAsync();
    }

    [Fact]
    public async Task List_ByPages_GivesEachJobOnceNewestFirst()
    {
        HttpClient client = Start();
        List<string> submitted = [], listed = [];
        for (int i = 0; i < 5; i++)
        {
            submitted.Insert(0, await client.SubmitAsync());
            await Task.Delay(2);
        }

        for (string? next = "/v1/jobs?limit=2"; next is not null;)
        {
            JsonNode page = (await client.ReadAsync(next)).Expect(HttpStatusCode.OK).Json;
            Assert.InRange(page["items"].AsArray().Count, 1, 2);
            listed.AddRange(page["items"].AsArray().Select(job => $"/v1/jobs/{job["id"]}"));
            next = (string)page["next"];
        }

        Assert.Equal(submitted, listed);
        Assert.Contains("limit", (await client.ReadAsync("/v1/jobs?limit=0")).Faults.Keys);
        Assert.Contains("after", (await client.ReadAsync("/v1/jobs?after=%00'")).Faults.Keys);
        (await client.ReadAsync("/v1/jobs/1'%20OR%20'1'='1")).Expect(HttpStatusCode.NotFound);
        (await client.CancelAsync($"/v1/jobs/{Guid.NewGuid()}")).Expect(HttpStatusCode.NotFound);
    }

    private static async Task AssertSameAsPlainAsync(ServiceHost host, string route, string body, string contentType = "application/json")
    {
        Task<Response> PostAsync(params (string, string)[] headers) => host.SendAsync(HttpMethod.Post, route, new StringContent(body, null, contentType), headers);

        string job = (await PostAsync(Async)).Expect(HttpStatusCode.Accepted).Header("Location");
        await host.Client.AwaitAsync(job, "succeeded");
        foreach (string format in host.Services.GetRequiredService<ReplyWriter>().MediaTypes(host.Services.GetRequiredService<Catalogue>().Find(route).ReplyType))
        {
            Response plain = await PostAsync(("Accept", format));
            Response result = await host.GetAsync($"{job}/result", ("Accept", format));
            Assert.Equal((plain.Status, plain.MediaType), (result.Status, result.MediaType));
            Assert.Equal(plain.Text, result.Text);
        }
    }
}
