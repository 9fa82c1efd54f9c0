using System.Text.Json.Nodes;
using Microsoft.OpenApi;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Families;
using RuinService.Api.OpenApi;
using RuinService.Api.Replies;
using RuinService.Core;
using Swashbuckle.AspNetCore.SwaggerGen;
using static System.FormattableString;

namespace RuinService.Api.Questions;

/// <summary>One question to one family: <c>POST /v1/{family}/{question}</c>.</summary>
internal sealed class QuestionOperation(Family family, Question question, RuinSolver solver, Limits limits) : Operation
{
    public Family Family => family;

    public Question Question => question;

    public override string Route { get; } = $"/v1/{family.Name}/{question.Name}";

    public override string Group => family.Name;

    public override Type ReplyType => question.Reply;

    /// <summary>A request that is answered quickly.</summary>
    public JsonObject Example()
    {
        var example = new JsonObject { ["model"] = JsonNode.Parse(family.ExampleModel) };
        if (question.Request.IsAssignableTo(typeof(SurplusRequest)))
        {
            example["surplus"] = new JsonArray([.. family.ExampleSurplus.Select(surplus => JsonValue.Create(surplus))]);
        }

        foreach (var (name, value) in JsonNode.Parse(question.ExampleFields)!.AsObject())
        {
            example[name] = value?.DeepClone();
        }

        return example;
    }

    public override Plan Prepare(Submission submission, Catalogue catalogue)
    {
        var faults = new Faults();
        var request = (QuestionRequest)new ContractReader(limits, faults, family.Contract).Read(question.Request, submission.Body);
        PosedQuestion? built = new Assembler(limits, faults).Build(request);
        faults.ThrowIfAny();
        PosedQuestion posed = built ?? throw new InvalidOperationException("The request was not built, yet it has no fault.");
        return new Plan(posed.ReplyValues, (progress, cancellation) => Bounded(posed.Ask(solver, progress, cancellation)));
    }

    public override void Describe(OpenApiOperation description, OperationFilterContext context)
    {
        description.Summary = question.Summary;
        description.Description = question.Description;
        description.RequestBody = new OpenApiRequestBody
        {
            Required = true,
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["application/json"] = new() { Schema = Schemas.RequestFor(family, question, context), Example = Example() },
            },
        };
    }

    // How long a path is shows only once it is drawn. Each corner has a time, a level and a state.
    private Reply Bounded(Reply reply) => reply is PathsReply drawn && drawn.Paths.Sum(path => 3L * path.Times.Count) is var values && values > limits.ReplyValues
        ? Refusal.Invalid("horizon", Invariant($"gives paths with {values} values; {limits.Allowance(Limit.ReplyValues)} Shorten it, or ask for fewer paths."))
        : reply;
}
