// Calls the service through the client that Kiota generated. Arguments: the service's address, and a key.
using Generated;
using Generated.Models;
using Microsoft.Kiota.Abstractions;
using Microsoft.Kiota.Abstractions.Authentication;
using Microsoft.Kiota.Bundle;

using var http = new HttpClient { DefaultRequestHeaders = { { "X-Api-Key", args[1] } } };
using var adapter = new DefaultRequestAdapter(new AnonymousAuthenticationProvider(), httpClient: http) { BaseUrl = args[0] };
var client = new RuinClient(adapter);
var route = client.V1.CramerLundberg.RuinProbability;

// A mixture of one law is that law, and nests one discriminated union in another.
var exponential = new Distribution { Exponential = new() { Type = Exponential_type.Exponential, Rate = 1 } };
var mixture = new Distribution { Mixture = new() { Type = Mixture_type.Mixture, Components = [new() { Weight = 1, Distribution = exponential }] } };
var request = new CramerLundbergRuinProbabilityRequest { Model = new() { PremiumRate = 1.5, ClaimRate = 1, ClaimSize = mixture }, Surplus = [5] };
Check("a plain request", IsRight(await route.PostAsync(request)));

// Kiota types an operation by its 200, so the 202 is read through the adapter.
RequestInformation submission = route.ToPostRequestInformation(request, call => call.Headers.Add("Prefer", "respond-async, wait=60"));
Guid id = (await adapter.SendAsync(submission, Job.CreateFromDiscriminatorValue))!.Id!.Value;
Check("a job", (await client.V1.Jobs[id].GetAsync())?.Status == JobStatus.Succeeded);
Check("the list of jobs", (await client.V1.Jobs.GetAsync())?.Items?.Single().Id == id);
Check("a job's result", IsRight(await adapter.SendAsync(client.V1.Jobs[id].Result.ToGetRequestInformation(), CurvesReply.CreateFromDiscriminatorValue)));

request.Model.ClaimRate = -1;
try
{
    await route.PostAsync(request);
    Check("a refusal", false);
}
catch (Problem problem)
{
    Check("a refusal", problem.Status == 400 && problem.Errors?.AdditionalData.ContainsKey("model.claimRate") == true);
}

// ψ(u) = (2/3)·e^(−u/3).
static bool IsRight(CurvesReply? reply) => reply?.Curves?[0].Values?[0] is double value && Math.Abs(value - (2.0 / 3 * Math.Exp(-5.0 / 3))) < 1e-9;

static void Check(string what, bool holds)
{
    Console.WriteLine($"{(holds ? "ok" : "FAILED")}: {what}");
    if (!holds)
    {
        Environment.Exit(1);
    }
}
