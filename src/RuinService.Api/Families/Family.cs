using RuinService.Api.Binding;
using RuinService.Core.Models;

namespace RuinService.Api.Families;

/// <summary>The portfolio. Its fields depend on the family in the route.</summary>
internal abstract class ModelContract : Contract<RiskModel>;

/// <summary>A family of models. Each is asked every question.</summary>
/// <param name="Name">Its part of the route.</param>
/// <param name="Contract">The <see cref="ModelContract"/> that is read as <c>model</c>.</param>
/// <param name="Summary">One line for its group in the OpenAPI document.</param>
/// <param name="ExampleModel">A model, as JSON, on which every question is answered quickly.</param>
/// <param name="ExampleSurplus">Initial capitals that suit the example.</param>
internal sealed record Family(string Name, Type Contract, string Summary, string ExampleModel, double[] ExampleSurplus)
{
    public static IReadOnlyList<Family> All { get; } =
    [
        CramerLundbergContract.Family,
        SparreAndersenContract.Family,
        MarkovModulatedContract.Family,
        DependentSparreAndersenContract.Family,
        CatBondContract.Family,
        MultiLayerContract.Family,
        BorrowInvestContract.Family,
    ];
}
