using System.Buffers;
using System.Text.Json;
using BenchmarkDotNet.Attributes;
using RuinService.Api.Replies;
using RuinService.Core;
using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Benchmarks;

/// <summary>Writing a reply of 1,000 points as JSON, with the service's number formatter and with the framework's.</summary>
[MemoryDiagnoser]
public class ReplyBenchmarks
{
    private readonly ArrayBufferWriter<byte> _output = new(1 << 17);
    private readonly CurveSet _answer = new RuinSolver().RuinProbability(
        new CramerLundbergModel(1.2, 1, Distribution.Gamma(2, 2)),
        [.. Enumerable.Range(0, 1000).Select(i => 50.0 * i / 999)]);

    [Benchmark(Baseline = true)]
    public int Framework()
    {
        _output.ResetWrittenCount();
        using var writer = new Utf8JsonWriter(_output);
        JsonSerializer.Serialize(writer, _answer);
        return _output.WrittenCount;
    }

    [Benchmark]
    public int Service()
    {
        _output.ResetWrittenCount();
        ReplyJson.Write(CurvesReply.From(_answer, new SolveOptions()), _output);
        return _output.WrittenCount;
    }
}
