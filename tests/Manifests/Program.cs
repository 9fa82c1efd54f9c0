// Reads the manifests into Kubernetes' own types, where an unknown field is a fault, and holds them against each other and the Dockerfile.
using System.Runtime.CompilerServices;
using k8s;
using k8s.Models;

string root = args[0];
string[] dockerfile = File.ReadAllLines(Path.Combine(root, "Dockerfile"));
object[] manifests =
[
    .. Directory.GetFiles(Path.Combine(root, "deploy"), "*.yaml", SearchOption.AllDirectories)
        .SelectMany(file => KubernetesYaml.LoadAllFromString(File.ReadAllText(file), strict: true)),
];
V1Deployment deployment = manifests.OfType<V1Deployment>().Single();
V1ServiceSpec service = manifests.OfType<V1Service>().Single().Spec;
V1Secret secret = manifests.OfType<V1Secret>().Single();
V1PodSpec pod = deployment.Spec.Template.Spec;
V1Container container = pod.Containers.Single();
V1ContainerPort port = container.Ports.Single();
IDictionary<string, string>[] selectors =
    [deployment.Spec.Selector.MatchLabels, service.Selector, manifests.OfType<V1PodDisruptionBudget>().Single().Spec.Selector.MatchLabels];
V1Probe[] probes = [container.StartupProbe, container.LivenessProbe, container.ReadinessProbe];

Require(selectors.All(selector => selector.Count > 0 && !selector.Except(deployment.Spec.Template.Metadata.Labels).Any()));
Require(dockerfile.Contains($"ENV ASPNETCORE_HTTP_PORTS={port.ContainerPort}") && dockerfile.Contains($"EXPOSE {port.ContainerPort}"));
Require(service.Ports.Single().TargetPort.Value == port.Name && probes.All(probe => probe.HttpGet.Port.Value == port.Name));
Require(probes.Select(probe => probe.HttpGet.Path).SequenceEqual(["/health/live", "/health/live", "/health/ready"]));
Require(pod.SecurityContext.RunAsNonRoot == true && dockerfile.Contains($"USER {pod.SecurityContext.RunAsUser}"));
Require(container.SecurityContext is { ReadOnlyRootFilesystem: true, AllowPrivilegeEscalation: false, Capabilities.Drop: ["ALL"] });
Require(container.VolumeMounts.All(mount => pod.Volumes.Any(volume => volume.Name == mount.Name)));
Require(container.Resources.Limits.ContainsKey("cpu") && container.Resources.Limits.ContainsKey("memory"));
Require(container.Resources.Limits.All(limit => container.Resources.Requests[limit.Key].ToDecimal() <= limit.Value.ToDecimal()));
Require(container.EnvFrom.Single().SecretRef.Name == secret.Metadata.Name);
Require(container.Env.All(setting => setting.ValueFrom?.SecretKeyRef is { } source && source.Name == secret.Metadata.Name && secret.StringData.ContainsKey(source.Key)));
Console.WriteLine($"{manifests.Length} manifests hold.");

static void Require(bool holds, [CallerArgumentExpression(nameof(holds))] string what = "")
{
    if (!holds)
    {
        Console.Error.WriteLine($"The manifests fail: {what}");
        Environment.Exit(1);
    }
}
