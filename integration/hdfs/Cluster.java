import java.io.BufferedReader;
import java.io.File;
import java.io.InputStreamReader;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;

/**
 * A real HDFS on loopback, with two NameNodes. It prints their HTTP ports, makes active the one whose index it reads
 * from standard input, and stops when that closes. The arguments are a throwaway directory and the block size.
 */
public class Cluster {
  public static void main(String[] args) throws Exception {
    Configuration conf = new Configuration();
    conf.set("dfs.replication", "1");
    conf.set("dfs.ls.limit", "2");
    conf.set("dfs.namenode.fs-limits.min-block-size", "0");
    conf.set("dfs.blocksize", args[1]);
    MiniDFSCluster cluster =
        new MiniDFSCluster.Builder(conf, new File(args[0])).nnTopology(MiniDFSNNTopology.simpleHATopology()).numDataNodes(1).build();
    try {
      cluster.waitActive();
      cluster.transitionToActive(0);
      System.out.println("ports " + cluster.getNameNode(0).getHttpAddress().getPort() + " " + cluster.getNameNode(1).getHttpAddress().getPort());
      BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
      for (String line; (line = input.readLine()) != null; ) {
        int active = Integer.parseInt(line);
        cluster.transitionToStandby(1 - active);
        cluster.transitionToActive(active);
        System.out.println("active " + active);
      }
    } finally {
      cluster.shutdown();
    }
    System.exit(0);
  }
}
