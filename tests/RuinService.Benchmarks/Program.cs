using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;

// The service's own threshold for large objects, in hexadecimal.
Job job = Job.ShortRun.WithEnvironmentVariable("DOTNET_GCLOHThreshold", "100000").AsDefault();
BenchmarkSwitcher.FromAssembly(System.Reflection.Assembly.GetExecutingAssembly()).Run(args, DefaultConfig.Instance.AddJob(job));
