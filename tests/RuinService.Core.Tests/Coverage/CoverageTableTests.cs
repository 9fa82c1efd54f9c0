using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Core.Tests.Coverage;

/// <summary>Walks the table of docs/coverage.md. Laws and questions take turns from cell to cell, which keeps the walk short.</summary>
public class CoverageTableTests
{
    private static readonly string[] Page = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "coverage.md"));
    private static readonly string[][] Table = TableWith("Family");
    private static readonly Dictionary<string, string> Methods = TableWith("Cell").Skip(1).ToDictionary(row => row[0], row => row[1]);

    private readonly RuinSolver _solver = new();

    public static TheoryData<string, string> Rows()
    {
        TheoryData<string, string> rows = [];
        foreach (string[] row in Table.Skip(1))
        {
            rows.Add(row[0], row[1]);
        }

        return rows;
    }

    [Theory]
    [MemberData(nameof(Rows))]
    public void Table_EveryCell_NamesTheMethodThatAnswers(string family, string claims)
    {
        int index = Array.FindIndex(Table, row => row[0] == family && row[1] == claims);
        Distribution[] laws = CoverageCases.Laws(claims);
        for (int column = 2; column < Table[0].Length; column++)
        {
            string heading = Table[0][column];
            int turn = (index / 3) + column;
            RiskModel model = CoverageCases.Model(family, laws[heading is "premium" or "horizon" ? 0 : turn % laws.Length]);
            var questions = CoverageCases.Questions(heading);
            string outcome = CoverageCases.Outcome(() => questions[turn % questions.Length](_solver, model));
            Assert.Equal($"{heading}: {Methods[Table[index][column]]}", $"{heading}: {outcome}");
        }
    }

    [Theory]
    [MemberData(nameof(Rows))]
    public void Table_EveryRow_HasPathsAndALundbergAnalysis(string family, string claims)
    {
        Distribution law = CoverageCases.Laws(claims)[0];
        RiskModel model = CoverageCases.Model(family, law);
        Assert.Equal(2, _solver.SamplePaths(model, [1], new SolveOptions { Horizon = 2, Paths = 2, Seed = 1 }).Paths.Count);

        LundbergAnalysis analysis = _solver.Lundberg(model);
        Assert.False(analysis.RuinIsCertain);
        Assert.True(law.DecayRate > 0 || (analysis.AdjustmentCoefficient is null && analysis.Warnings.Count > 0));
    }

    [Fact]
    public void Table_Rows_CoverEveryFamilyWithEveryClassOfLaw()
    {
        var families = Table.Skip(1).GroupBy(row => row[0], row => row[1]).ToList();
        Assert.All(families, family => Assert.Equal(["rational", "smooth", "kinked"], family));
        Assert.Equal(
            typeof(RiskModel).Assembly.GetExportedTypes().Where(type => type.IsSubclassOf(typeof(RiskModel))).ToHashSet(),
            families.Select(family => CoverageCases.Model(family.Key, Distribution.Exponential(1)).GetType()).ToHashSet());
    }

    // The heading and the rows, without the rule between them.
    private static string[][] TableWith(string firstHeading) =>
    [
        .. Page.SkipWhile(line => !line.StartsWith($"| {firstHeading} |", StringComparison.Ordinal))
            .TakeWhile(line => line.StartsWith('|'))
            .Where((_, index) => index != 1)
            .Select(line => line.Replace("`", "", StringComparison.Ordinal).Trim('|').Split('|', StringSplitOptions.TrimEntries)),
    ];
}
