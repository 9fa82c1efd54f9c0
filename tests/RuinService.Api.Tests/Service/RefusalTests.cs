using System.Net;
using System.Text;
using static RuinService.Api.Tests.Service.Requests;

namespace RuinService.Api.Tests.Service;

public sealed class RefusalTests(ServiceHost host) : IClassFixture<ServiceHost>
{
    private const string State = $$"""{"premiumRate":2,"claimRate":1,"claimSize":{{Exponential}}}""";
    private const string Markov = """{"type":"markov","d0":[[-2,1],[1,-2]],"d1":[[1,0],[0,1]]}""";

    [Fact]
    public async Task Post_FaultsOfEveryKind_ListsEachUnderItsPath()
    {
        Response reply = await host.PostAsync("/v1/markov-modulated/severity", """
            { "model": {
                "generator": [[-1, 2, 0], [1, -2, 1], [0, 1, -1]],
                "states": [
                  null,
                  { "premiumRate": 1e999, "claimRate": -1, "claimSize": { "rate": 1, "mean": 2, "type": "exponential" } },
                  { "premiumRate": 1, "claimRate": 1, "claimSize": { "type": "phase-type", "initial": [1, 0], "generator": [[-1, 1], [1, -1]] } } ] },
              "surplus": [0, "1"], "tolerence": 1, "byState": true, "byState": false, "method": "exact" }
            """);

        Assert.Equivalent(
            new[]
            {
                "model.generator[0]", "model.states[0]", "model.states[1].premiumRate", "model.states[1].claimRate", "model.states[1].claimSize.rate",
                "model.states[2].claimSize.generator", "surplus[1]", "tolerence", "byState", "method", "deficits",
            },
            reply.Faults.Keys,
            strict: true);
        Assert.Equal("is 1e999; it must be a finite number.", reply.Faults["model.states[1].premiumRate"]);
        Assert.Equal("is -1; it must be 0 or above.", reply.Faults["model.states[1].claimRate"]);
        Assert.Equal("is \"exact\"; it must be one of auto, simulation, inversion.", reply.Faults["method"]);
    }

    [Theory]
    [InlineData("""{"rate":1}""", ".type", "is missing; it must be one of exponential, erlang")]
    [InlineData("""{"rate":1,"type":7}""", ".type", "is 7")]
    [InlineData("""{"type":"exponential","type":"gamma","rate":1}""", ".type", "twice")]
    [InlineData("""{"type":"exponential"}""", ".rate", "either it or mean")]
    [InlineData("""{"type":"exponential","mean":-2}""", ".mean", "is -2")]
    [InlineData("""{"type":"exponential","mean":5e-324}""", ".mean", "from 1E-150 to 1E+150")]
    [InlineData("""{"type":"exponential","rate":[1]}""", ".rate", "is a list")]
    [InlineData("""{"type":"exponential","rate":1,"shape":2}""", ".shape", "the fields are rate, mean")]
    [InlineData("""{"type":"erlang","shape":2.5,"rate":1}""", ".shape", "whole number")]
    [InlineData("""{"type":"erlang","shape":1e30,"rate":1}""", ".shape", "is 1e30")]
    [InlineData("""{"type":"hypoexponential","rates":[]}""", ".rates", "empty")]
    [InlineData("""{"type":"hypoexponential","rates":[1,null]}""", ".rates[1]", "is null")]
    [InlineData("""{"type":"phase-type","initial":[1,0],"generator":[[-1,1],[-1]]}""", ".generator[1]", "has 1 entry; it needs 2")]
    [InlineData("""{"type":"phase-type","initial":[1,0],"generator":[[-1,1],null]}""", ".generator[1]", "is null")]
    [InlineData("""{"type":"matrix-exponential","numerator":[-1,1],"denominator":[1,2,1]}""", ".numerator", "negative density")]
    [InlineData("""{"type":"mixture","components":[{"weight":0.5,"distribution":{"type":"deterministic","value":1}}]}""", ".components", "add up to 0.5")]
    [InlineData("""{"type":"mixture","components":[{"weight":1,"distribution":{"type":"uniform","min":2,"max":1}}]}""", ".components[0].distribution.max", "above min")]
    [InlineData("""{"type":"mixture","components":[{"distribution":{"type":"deterministic","value":1}}]}""", ".components[0].weight", "missing")]
    [InlineData("""{"type":"empirical","values":[1,2],"weights":[1]}""", ".weights", "it needs 2")]
    [InlineData("\"exponential\"", "", "an object whose type is one of")]
    public Task Post_FaultyLaw_NamesOnlyThatField(string law, string field, string reason) => AssertOnlyFault(Classical, WithLaw(law), $"model.claimSize{field}", reason);

    [Theory]
    [InlineData("ruin-probability", "\"horizon\":1", "surplus", "either it or surplusGrid")]
    [InlineData("ruin-probability", "\"surplus\":[]", "surplus", "empty")]
    [InlineData("ruin-probability", "\"surplus\":[1],\"surplusGrid\":{\"from\":0,\"to\":1,\"points\":2}", "surplus", "only one")]
    [InlineData("ruin-probability", "\"surplusGrid\":5", "surplusGrid", "from, to, points")]
    [InlineData("ruin-probability", "\"surplusGrid\":{\"from\":0,\"to\":1,\"points\":1}", "surplusGrid.points", "both ends")]
    [InlineData("ruin-probability", "\"surplus\":[1],\"tolerance\":0.5", "tolerance", "to 0.01")]
    [InlineData("ruin-probability", "\"surplus\":[1],\"horizon\":0", "horizon", "above 0")]
    [InlineData("ruin-probability", "\"surplus\":[1],\"simulation\":{\"seed\":-1}", "simulation.seed", "from 0")]
    [InlineData("ruin-probability", "\"surplus\":[1],\"reinsurance\":{\"type\":\"quota-share\",\"retention\":2,\"loading\":0}", "reinsurance.retention", "at most 1")]
    [InlineData("ruin-probability", "\"surplus\":[1],\"reinsurance\":{\"type\":\"stop-loss\",\"retention\":2,\"loading\":0}", "reinsurance.type", "excess-of-loss")]
    [InlineData("ruin-probability", "\"surplus\":[1],\"reinsurance\":{\"type\":\"quota-share\",\"retention\":0.1,\"loading\":5}", "reinsurance", "premium")]
    [InlineData("severity", "\"surplus\":[1,-1],\"deficits\":[1]", "surplus[1]", "ruin level")]
    [InlineData("gerber-shiu", "\"surplusGrid\":{\"from\":-1,\"to\":1,\"points\":3}", "surplusGrid.from", "ruin level")]
    [InlineData("gerber-shiu", "\"surplus\":[1],\"penalty\":{\"deficitPower\":0.5}", "penalty.deficitPower", "whole number")]
    [InlineData("lundberg", "\"horizon\":1", "horizon", "not a field")]
    [InlineData("capital", "\"targets\":[0.1],\"surplus\":[1]", "surplus", "not a field")]
    [InlineData("capital", "\"targets\":[0.1,1]", "targets[1]", "below 1")]
    [InlineData("premium", "\"surplus\":[1]", "target", "missing")]
    [InlineData("sample-paths", "\"surplus\":[1]", "horizon", "missing")]
    public Task Post_FaultyQuestion_NamesOnlyThatField(string question, string fields, string path, string reason) =>
        AssertOnlyFault($"/v1/cramer-lundberg/{question}", With(fields), path, reason);

    [Theory]
    [InlineData("markov-modulated", $"\"generator\":[[0,0],[1,-1]],\"states\":[{State},{State}]", "generator", "reducible")]
    [InlineData("markov-modulated", $"\"generator\":[[1,-1],[1,-1]],\"states\":[{State},{State}]", "generator[0][1]", "is -1")]
    [InlineData("markov-modulated", "\"generator\":[[-1,1],[1,-1]],\"states\":7", "states", "a list")]
    [InlineData("multi-layer", $"\"ruin\":\"total\",\"thresholds\":[-1],\"layers\":[{{\"premiumRate\":2}},{{\"premiumRate\":2}}],\"arrivals\":{Markov},\"claimSize\":{Exponential}", "ruin", "ordinary, absolute")]
    [InlineData("multi-layer", $"\"ruin\":\"ordinary\",\"thresholds\":[1],\"layers\":[{{\"premiumRate\":2}},{{\"premiumRate\":-1}}],\"arrivals\":{Markov},\"claimSize\":{Exponential}", "layers[1].premiumRate", "could not rise")]
    [InlineData("multi-layer", $"\"ruin\":\"ordinary\",\"layers\":[{{\"premiumRate\":2}}],\"arrivals\":{Markov}", "claimSize", "missing")]
    [InlineData("multi-layer", $"\"ruin\":\"ordinary\",\"layers\":[{{\"premiumRate\":2}}],\"arrivals\":{Markov},\"claimSizes\":[[{Exponential},null],[null,null]]", "claimSizes[1][1]", "d1[1][1]")]
    [InlineData("multi-layer", $"\"ruin\":\"ordinary\",\"layers\":[{{\"premiumRate\":2}}],\"arrivals\":{Markov},\"claimSizes\":[[{Exponential},null],[null,{{}}]]", "claimSizes[1][1].type", "missing")]
    [InlineData("multi-layer", $"\"ruin\":\"ordinary\",\"layers\":[{{\"premiumRate\":2}}],\"arrivals\":{{\"type\":\"poisson\",\"rate\":1}},\"claimSizes\":[[{Exponential}]]", "claimSizes", "only markov")]
    [InlineData("multi-layer", $"\"ruin\":\"ordinary\",\"layers\":[{{\"premiumRate\":2}}],\"arrivals\":{{\"type\":\"markov\",\"d0\":[[-1]],\"d1\":[[2]]}},\"claimSize\":{Exponential}", "arrivals.d0[0]", "add up to 1")]
    [InlineData("dependent-sparre-andersen", $"\"premiumRate\":2,\"waitingTime\":{Exponential},\"thresholds\":1,\"claimSizes\":[{Exponential},{Exponential}]", "thresholds", "a list of numbers")]
    public Task Post_FaultyModel_NamesOnlyThatField(string family, string fields, string field, string reason) =>
        AssertOnlyFault($"/v1/{family}/ruin-probability", $$"""{"model":{{{fields}}},"surplus":[1]}""", $"model.{field}", reason);

    [Theory]
    [InlineData("", "empty")]
    [InlineData("null", "is null")]
    [InlineData("[1]", "is a list")]
    [InlineData("{\"model\":", "not valid JSON")]
    [InlineData("{\n\"surplus\":[1,]}", "line 2")]
    [InlineData("{\"surplus\":[NaN]}", "not valid JSON")]
    [InlineData(Valid + "{}", "not valid JSON")]
    [InlineData("{\"\\ud800\":1}", "Unicode")]
    public Task Post_NoJsonObject_BlamesTheBody(string body, string reason) => AssertOnlyFault(Classical, body, "$", reason);

    [Fact]
    public async Task Post_InvalidUtf8_SaysSo()
    {
        Response reply = await host.SendAsync(HttpMethod.Post, Classical, new ByteArrayContent(Encoding.Latin1.GetBytes("{\"é\":1}")));

        Assert.Contains("UTF-8", reply.Faults["$"], StringComparison.Ordinal);
    }

    [Fact]
    public async Task Post_CountlessLongFaults_GivesABoundedProblem()
    {
        Response reply = await host.PostAsync(Classical, With($"\"surplus\":{List($"\"{new string('x', 1000)}\"", 1000)}"));

        Assert.Equal(100, reply.Faults.Count);
        Assert.InRange(reply.Text.Length, 1, 20_000);
        Assert.Contains("there may be more", (string)reply.Json["detail"], StringComparison.Ordinal);
    }

    [Fact]
    public async Task Post_MethodThatDoesNotApply_Is422()
    {
        Response reply = await host.PostAsync(Classical, With("\"surplus\":[1],\"method\":\"inversion\""));

        Assert.True((await ApiDocument.Published).AllowsReply(Classical, reply.Expect(HttpStatusCode.UnprocessableEntity)));
    }

    [Theory]
    [InlineData("POST", "/v1/cramer/ruin-probability", HttpStatusCode.NotFound, "cramer-lundberg")]
    [InlineData("GET", Classical, HttpStatusCode.MethodNotAllowed, "POST")]
    public async Task Send_WrongRouteOrMethod_IsAProblemThatTellsTheRightOne(string method, string route, HttpStatusCode status, string hint) =>
        Assert.Contains(hint, (string)(await host.SendAsync(new HttpMethod(method), route, null)).Expect(status).Json["detail"], StringComparison.Ordinal);

    [Fact]
    public async Task Post_OtherMediaTypeOrEncoding_Is415()
    {
        (await host.SendAsync(HttpMethod.Post, Classical, new StringContent("<model/>", Encoding.UTF8, "application/xml"))).Expect(HttpStatusCode.UnsupportedMediaType);
        (await host.SendAsync(HttpMethod.Post, Classical, new StringContent(Valid) { Headers = { { "Content-Encoding", "gzip" } } })).Expect(HttpStatusCode.UnsupportedMediaType);
    }

    private async Task AssertOnlyFault(string route, string body, string path, string reason)
    {
        var (found, message) = Assert.Single((await host.PostAsync(route, body)).Faults);

        Assert.Equal(path, found);
        Assert.Contains(reason, message, StringComparison.Ordinal);
    }
}
