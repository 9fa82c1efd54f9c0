using System.Net;
using RuinService.Api.Tests.Jobs;

namespace RuinService.Api.Tests.Processes;

/// <summary>Simulations that last long enough to be interrupted.</summary>
internal static class LongJob
{
    /// <summary>On one core, so that a large machine does not finish a job before the test can strike.</summary>
    public static readonly string[] Settings = ["DOTNET_PROCESSOR_COUNT=1", "WarmUp__Enabled=false"];

    /// <summary>A few seconds of work. Erlang claims are not vectorised, so the time differs little between processors.</summary>
    public static string Finite { get; } = Request(6_000_000, surplus: 20);

    /// <summary>Hours of work.</summary>
    public static string Endless { get; } = Request(1_000_000_000, surplus: 600);

    /// <summary>Submits a job, and waits until it is under way.</summary>
    public static async Task<string> StartAsync(ServiceProcess service, string request)
    {
        string job = await service.Client.SubmitAsync(request);
        await service.Client.AwaitAsync(job, "running", progress: double.Epsilon);
        return job;
    }

    /// <summary>Waits for <see cref="Finite"/> and holds it against the closed form. Gives the number of attempts.</summary>
    public static async Task<int> FinishAsync(ServiceProcess service, string job)
    {
        int attempts = (int)(await service.Client.AwaitAsync(job, "succeeded"))["attempts"];
        Response result = await Eventually.ReadsAsync(() => service.Client.ReadAsync($"{job}/result"), reply => reply.Status != HttpStatusCode.ServiceUnavailable);
        Assert.Equal(1, (double)result.Expect(HttpStatusCode.OK).Json["curves"][0]["values"][0] / Ruin(20), 0.01);
        return attempts;
    }

    /// <summary>How often these services said that they stored the job's result.</summary>
    public static int Results(string job, params ServiceProcess[] services) =>
        services.SelectMany(service => service.Output.Split('\n')).Count(line => line.Contains(job["/v1/jobs/".Length..], StringComparison.Ordinal) && line.Contains("finished with", StringComparison.Ordinal));

    // The rates solve 3r² − 10r + 4 = 0; ψ(0) = 2/3 and ψ′(0) = −2/9 give the weights.
    private static double Ruin(double surplus)
    {
        double slow = (5 - Math.Sqrt(13)) / 3, fast = (5 + Math.Sqrt(13)) / 3, weight = ((2 * fast / 3) - (2.0 / 9)) / (fast - slow);
        return (weight * Math.Exp(-slow * surplus)) + (((2.0 / 3) - weight) * Math.Exp(-fast * surplus));
    }

    private static string Request(long paths, int surplus) =>
        $$"""{"model":{"premiumRate":1.5,"claimRate":1,"claimSize":{"type":"erlang","shape":2,"rate":2} },"surplus":[{{surplus}}],"method":"simulation","simulation":{"paths":{{paths}},"seed":7} }""";
}
