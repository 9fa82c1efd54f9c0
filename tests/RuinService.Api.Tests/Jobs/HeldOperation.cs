using Microsoft.OpenApi;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace RuinService.Api.Tests.Jobs;

/// <summary>A calculation that gets half way and waits there until it is released or cancelled.</summary>
internal sealed class HeldOperation : Operation, IDisposable
{
    public const string Path = "/v1/held";

    private readonly ManualResetEventSlim _released = new();
    private int _started;
    private int _ended;

    public override string Route => Path;

    public override string Group => "held";

    public override Type ReplyType => typeof(HeldReply);

    public int Started => _started;

    public int Ended => _ended;

    public void Release() => _released.Set();

    public override Plan Prepare(Submission submission, Catalogue catalogue) => new(1, (progress, cancellation) =>
    {
        int start = Interlocked.Increment(ref _started);
        try
        {
            progress?.Report(0.5);
            _released.Wait(cancellation);
            return new HeldReply(start, OperatingSystem.IsLinux() ? File.ReadAllText("/proc/thread-self/stat").Split(") ")[1].Split(' ')[16] : null);
        }
        finally
        {
            Interlocked.Increment(ref _ended);
        }
    });

    public override void Describe(OpenApiOperation description, OperationFilterContext context) => description.Summary = "Waits";

    public void Dispose() => _released.Dispose();
}

internal sealed record HeldReply(int Start, string? Niceness) : Reply;
