using System.Text.Json;
using System.Text.Json.Nodes;
using BenchmarkDotNet.Attributes;
using Microsoft.Extensions.Logging.Abstractions;
using RuinService.Api.Calculations;
using RuinService.Api.Families;
using RuinService.Api.Questions;
using RuinService.Api.Replies;
using RuinService.Core;

namespace RuinService.Benchmarks;

/// <summary>Each family's example with the cache off, from the request's bytes to the reply's.</summary>
public class ExampleBenchmarks
{
    private Func<byte[]> _ruin;
    private Func<byte[]> _horizon;
    private Func<byte[]> _capital;

    public static IEnumerable<string> Families => Family.All.Select(family => family.Name);

    [ParamsSource(nameof(Families))]
    public string Name { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        _ruin = Request("ruin-probability", null);
        _horizon = Request("ruin-probability", 10);
        _capital = Request("capital", null);
    }

    [Benchmark]
    public byte[] Ruin() => _ruin();

    [Benchmark]
    public byte[] Horizon() => _horizon();

    [Benchmark]
    public byte[] Capital() => _capital();

    private Func<byte[]> Request(string question, double? horizon)
    {
        var operation = new QuestionOperation(Family.All.Single(family => family.Name == Name), Question.All.Single(asked => asked.Name == question), new RuinSolver(cacheBytes: 0), new Limits());
        var catalogue = new Catalogue([operation], [], NullLogger<Catalogue>.Instance);
        JsonObject example = operation.Example();
        if (horizon is not null)
        {
            example["horizon"] = horizon;
        }

        var submission = new Submission(operation.Route, JsonSerializer.SerializeToUtf8Bytes(example));
        return () => ReplyJson.ToUtf8(operation.Prepare(submission, catalogue).Run(null, default));
    }
}
