using System.Globalization;
using System.Text;
using BenchmarkDotNet.Attributes;
using MathNet.Numerics.Distributions;
using RuinService.Api.Claims.Reading;
using RuinService.Core.Fitting;

namespace RuinService.Benchmarks;

/// <summary>Reading a CSV file of dated lognormal claims, and fitting all seven laws to them.</summary>
[MemoryDiagnoser]
public class ClaimsFileBenchmarks
{
    private byte[] _file;
    private double[] _claims;

    [Params(100_000, 1_000_000)]
    public int Rows { get; set; }

    [GlobalSetup]
    public void Write()
    {
        var random = new Random(1);
        _claims = [.. Enumerable.Range(0, Rows).Select(_ => Math.Round(LogNormal.Sample(random, 9, 1.1), 2))];
        var lines = _claims.Select(claim => string.Create(CultureInfo.InvariantCulture, $"{new DateOnly(2015, 1, 1).AddDays(random.Next(3650)):yyyy-MM-dd},{claim}"));
        _file = Encoding.UTF8.GetBytes(string.Join('\n', lines.Prepend("Date,Loss")));
    }

    [Benchmark]
    public double[] Read() => ClaimsFile.Read(_file, new ReadingOptions(), _file.Length, Rows, default).Amounts;

    [Benchmark]
    public FitRanking Fit() => ClaimFitter.Fit(_claims);
}
